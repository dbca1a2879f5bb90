//go:build go1.25

// Since Go 1.25 the runtime fits GOMAXPROCS to a container's CPU quota, but not in
// a module that declares go 1.24. These lines ask for it. They cannot stand in
// go.mod, because Go 1.24 refuses settings that it does not know.

//go:debug containermaxprocs=1
//go:debug updatemaxprocs=1

package main
