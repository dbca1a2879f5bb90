package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/procrustes/procrustes/asm"
)

var versionCommand = command{
	"version", "", "the version, and the kernel in use",
	`Prints the version, and the kernel chosen for this processor: avx512, avx2,
neon, simd128 or go.`,
	"",
	func(a *app, f *flagSet) func([]string) error {
		f.group = "Output"
		f.add("--json", "print one JSON object", boolean(&a.json))
		return func(args []string) error {
			if len(args) > 0 {
				return usagef("version takes no files")
			}
			version, platform := "(devel)", runtime.GOOS+"/"+runtime.GOARCH
			if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
				version = info.Main.Version
			}
			if a.json {
				return a.printJSON(object{
					{"version", text(version)}, {"go", text(runtime.Version())}, {"platform", text(platform)}, {"kernel", text(asm.Kernel())},
				})
			}
			return a.print(fmt.Sprintf("procrustes %s, %s %s, kernel %s\n", version, runtime.Version(), platform, asm.Kernel()))
		}
	},
}
