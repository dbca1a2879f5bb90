//go:build !unix

package atomicfile

import (
	"io/fs"
	"os"
)

// keepOwner does nothing: package os cannot set an owner on these systems.
func keepOwner(*os.File, fs.FileInfo) {}
