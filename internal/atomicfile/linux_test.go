//go:build linux

package atomicfile

import (
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

// openLog opens a file that holds "old ", as a shell does for > or >>.
func openLog(t *testing.T, flag int) *os.File {
	t.Helper()
	log, err := os.OpenFile(filepath.Join(t.TempDir(), "log"), os.O_WRONLY|os.O_CREATE|flag, 0o666)
	must(t, err)
	t.Cleanup(func() { log.Close() })
	log.WriteString("old ")
	return log
}

// descriptorPaths returns several ways to reach an open file by its descriptor.
func descriptorPaths(t *testing.T, f *os.File) []string {
	dir, fd := t.TempDir(), fmt.Sprint(f.Fd())
	must(t, os.Symlink("/dev/fd/"+fd, dir+"/link"))
	must(t, os.Symlink("/proc/self/fd", dir+"/fds"))
	return []string{"/dev/fd/" + fd, "/dev//fd/" + fd, "/proc/self/fd/" + fd, dir + "/link", dir + "/fds/" + fd}
}

func TestStandardStreamsAreKnownByIdentity(t *testing.T) {
	for _, stream := range []**os.File{&os.Stdout, &os.Stderr} {
		log, want := openLog(t, 0), "old "
		for _, path := range append(descriptorPaths(t, log), log.Name()) {
			saved := *stream
			*stream = log
			checked, written := Check(path), Write(text(path, "new ", nil))
			*stream = saved
			must(t, checked)
			must(t, written)
			log.WriteString("later ") // which must not overwrite it
			want += "new later "
			expect(t, log.Name(), want, 1)
		}
	}
}

func TestOtherDescriptorsAreAppendedTo(t *testing.T) {
	log, want := openLog(t, os.O_APPEND), "old "
	for _, path := range descriptorPaths(t, log) {
		must(t, Write(text(path, "new ", nil)))
		want += "new "
		expect(t, log.Name(), want, 1)
	}
	must(t, Write(text(log.Name(), "replaced", nil)))
	expect(t, log.Name(), "replaced", 1)
}

func TestOwnerStays(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, nil, 0o640))
	if os.Chown(path, 1234, 5678) != nil {
		t.Skip("only root can give a file away")
	}
	must(t, Write(text(path, "new", nil)))
	info, err := os.Stat(path)
	must(t, err)
	if s := info.Sys().(*syscall.Stat_t); s.Uid != 1234 || s.Gid != 5678 {
		t.Errorf("the owner became %d:%d", s.Uid, s.Gid)
	}
}
