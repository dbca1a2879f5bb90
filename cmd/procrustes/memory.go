package main

import (
	"fmt"
	"io/fs"
	"math"
	"path"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/procrustes/procrustes/internal/bytesize"
	"github.com/procrustes/procrustes/matio"
)

const (
	defaultMaxMemory = 8 << 30
	// addressable is what a process can hope to allocate: 2 GiB on 32 bits.
	addressable = min(math.MaxInt, 1<<46)
	// arena is the step in which the Go runtime takes address space.
	arena = 64 << 20
	// leastHeap is what the runtime has taken before main starts, under any limit.
	leastHeap = 4 << 20
	// An input takes at least twice its size while it is read, as the file and as
	// the matrix, and twice that if it is unpacked, piped or transposed.
	leastCopies, mostCopies = 2, 4
)

// A memoryCap is a limit that the system puts on the process. The Go runtime
// cannot recover from reaching one, so the command stays short of it. The zero
// value is no limit.
type memoryCap struct {
	source string // such as "ulimit -v"
	bytes  int64  // what it leaves for the heap
}

// findMemoryCap returns the tightest of Linux's limits, from the file system at
// root. Other systems lack the files, and get no limit.
func findMemoryCap(root fs.FS) (tightest memoryCap) {
	// number returns the first word after a label in a file, or -1 unless that is a number.
	number := func(file, label string) int64 {
		content, _ := fs.ReadFile(root, file)
		_, rest, _ := strings.Cut(string(content), label)
		for word := range strings.FieldsSeq(rest) {
			if n, err := strconv.ParseInt(word, 10, 64); err == nil {
				return n
			}
			break
		}
		return -1
	}
	consider := func(source string, limit int64, usage string, margin int64) {
		left := max(limit-1024*number("proc/self/status", usage)-margin, leastHeap)
		left -= left / 16 // for the collector's own tables, and gaps in the heap
		if limit >= 0 && limit < 1<<60 && (tightest.source == "" || left < tightest.bytes) {
			tightest = memoryCap{source, left}
		}
	}
	consider("ulimit -v", number("proc/self/limits", "Max address space"), "VmSize:", arena)
	consider("ulimit -d", number("proc/self/limits", "Max data size"), "VmData:", 0)

	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		mount, file := "sys/fs/cgroup", "memory.max"
		if slices.Contains(strings.Split(controllers, ","), "memory") { // version 1
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if controllers != "" {
			continue
		}
		// Every group above binds too, and a container may see only the topmost.
		for group = path.Clean("/" + group); ; group = path.Dir(group) {
			if consider("the cgroup", number(path.Join(mount, group, file), ""), "VmRSS:", 0); group == "/" {
				break
			}
		}
	}
	return tightest
}

// room returns how much more the process can allocate.
func (c memoryCap) room() int64 {
	if c.source == "" {
		return math.MaxInt64
	}
	var heap runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&heap)
	return max(c.bytes-int64(heap.HeapInuse), 0)
}

// sizeLimit returns the limit on an input, and whether the cap on memory set it.
// With --max-size, the user vouches for an input that may only just fit.
func (a *app) sizeLimit() (bytes int64, capped bool) {
	asked, copies := a.reading.MaxBytes, int64(leastCopies)
	if asked == 0 {
		asked, copies = matio.DefaultMaxBytes, mostCopies
	}
	most := max(a.memoryCap.room()/copies, 1)
	return min(asked, most), most < asked
}

// memoryLimit returns the most that a solver may take, for one that counts its
// needs itself.
func (a *app) memoryLimit() int64 {
	clear(a.files) // their bytes are not needed again
	return max(min(a.maxMemory, a.memoryCap.room(), addressable), 1)
}

// checkMemory refuses a problem before its workspace is taken.
func (a *app) checkMemory(n int, bytes int64) error {
	need := fmt.Sprintf("an answer of %d×%d needs %s of workspace", n, n, bytesize.Format(float64(bytes)))
	switch room := a.memoryCap.room(); {
	case bytes > room:
		return fmt.Errorf("%s, but the memory limit of %s leaves %s", need, a.memoryCap.source, bytesize.Format(float64(room)))
	case bytes > a.maxMemory:
		return fmt.Errorf("%s, above the limit of %s; --max-memory raises it", need, bytesize.Format(float64(a.maxMemory)))
	case bytes > addressable:
		return fmt.Errorf("%s, more than this system can address", need)
	}
	return nil
}
