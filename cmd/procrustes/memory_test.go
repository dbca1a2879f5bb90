package main

import (
	"strings"
	"testing"
	"testing/fstest"
)

func TestFindMemoryCap(t *testing.T) {
	const (
		gib    = 1 << 30
		status = "VmPeak:\t 9999999 kB\nVmSize:\t 1048576 kB\nVmRSS:\t    1024 kB\nVmData:\t   65536 kB\n"
		none   = "Max data size   unlimited   unlimited   bytes\nMax stack size  8388608  unlimited  bytes\nMax address space  unlimited  unlimited  bytes\n"
	)
	for _, c := range []struct {
		files  files
		source string
		left   int64
	}{
		{files{}, "", 0},
		{files{"proc/self/limits": none, "proc/self/cgroup": "0::/a\n", "sys/fs/cgroup/a/memory.max": "max\n"}, "", 0},
		{files{"proc/self/cgroup": "4:memory:/\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n"}, "", 0},
		{files{"proc/self/limits": "Max address space  3221225472  unlimited  bytes\n"}, "ulimit -v", 2 * gib},
		{files{"proc/self/limits": "Max data size  1073741824  unlimited  bytes\nMax address space  3221225472  unlimited  bytes\n"}, "ulimit -d", gib},
		{files{"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/memory.max": "4294967296\n", "sys/fs/cgroup/a/memory.max": "1073741824\n"}, "the cgroup", gib},
		{files{"proc/self/cgroup": "5:cpu:/\n4:memory:/docker/hidden\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "2147483648\n"}, "the cgroup", 2 * gib},
	} {
		root := fstest.MapFS{"proc/self/status": {Data: []byte(status)}}
		for name, content := range c.files {
			root[name] = &fstest.MapFile{Data: []byte(content)}
		}
		if got := findMemoryCap(root); got.source != c.source || got.bytes > c.left || got.bytes < c.left/8*7 {
			t.Errorf("%v: got %+v, want a little under %d from %q", c.files, got, c.left, c.source)
		}
	}
}

// oversize holds a small file for a large matrix, and data for a large answer.
var oversize = files{"large.mtx": "%%MatrixMarket matrix coordinate real general\n11000 11000 1\n1 1 1\n", "long": strings.Repeat("1.5\n", 9000), "I": simple["I"]}

func TestOversizeIsRefusedUnderACap(t *testing.T) {
	inDirectory(t, oversize)
	capped := func(status int, line string) outcome {
		return invokeOn(t.Context(), t, console{memoryCap: memoryCap{"the cgroup", 500 << 20}}, line).exits(status)
	}
	capped(1, "convert large.mtx o.npy --max-size 2G").says("923 MiB", "memory limit of the cgroup").omits("--max-size")
	capped(1, "convert large.mtx o.npy").says("memory limit of the cgroup", "--max-size")
	capped(1, "convert long - --max-size 1k").says("--max-size").omits("cgroup")
	capped(1, "solve long long").says("9000×9000", "memory limit of the cgroup").omits("--max-memory")
	capped(0, "solve I I")
}
