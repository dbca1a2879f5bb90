// Package atomicfile replaces a file by writing a complete copy and renaming it,
// so that a failure to write leaves the old content whole. On Unix the renaming
// is atomic: a reader, or a crash, finds either the old content or the new.
// Elsewhere, Windows included, [os.Rename] does not promise that.
package atomicfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// A File is a path and the function that writes what it should hold.
type File struct {
	Path    string
	Content func(io.Writer) error
}

// Write replaces the files. Each is written to a temporary file beside it, and
// only when all are complete are they renamed. A replaced file keeps its
// permissions, and its owner and group as far as the system lets the caller give
// them. A symbolic link stays one. A device, a pipe, standard output or error,
// and any other open descriptor cannot be replaced, and are appended to.
func Write(files ...File) error {
	targets := make([]target, len(files))
	defer func() {
		for _, t := range targets {
			t.discard()
		}
	}()
	for i, f := range files {
		t := &targets[i]
		err := t.find(f.Path)
		if err == nil {
			err = t.fill(f.Content)
		}
		if err != nil {
			return failure(f.Path, err)
		}
	}
	for i, t := range targets {
		if t.temporary != "" {
			if err := os.Rename(t.temporary, t.path); err != nil {
				return failure(files[i].Path, err)
			}
			targets[i].temporary = ""
		}
	}
	return nil
}

// Check reports whether Write could start on path. It leaves nothing behind.
func Check(path string) error {
	var t target
	err := t.find(path)
	if err == nil && !t.direct {
		err = t.fill(func(io.Writer) error { return nil })
		t.discard()
	}
	if err != nil {
		return failure(path, err)
	}
	return nil
}

// failure names the user's path in place of the temporary one.
func failure(path string, err error) error {
	switch e := err.(type) {
	case *fs.PathError:
		err = e.Err
	case *os.LinkError:
		err = e.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

type target struct {
	path      string      // with links followed
	old       fs.FileInfo // nil for a new file
	direct    bool        // whether it is written in place
	stream    *os.File    // standard output or error, if it is one of them
	temporary string
}

func (t *target) find(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case info.IsDir():
		return errors.New("it is a directory")
	default:
		t.path, t.stream = path, standardStream(info)
		if t.direct = t.stream != nil || !info.Mode().IsRegular(); t.direct {
			return nil
		}
		// Renaming would override a file's protection against writing.
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		f.Close()
		t.old = info
	}
	// Stat has ruled out a cycle. The last link may dangle, so follow them by hand.
	for range 255 {
		if t.direct = t.old != nil && isDescriptor(path); t.direct {
			break
		}
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		if dir, _ := filepath.Split(path); !filepath.IsAbs(link) {
			link = dir + link
		}
		path = link
	}
	if _, name := filepath.Split(path); name == "" {
		return errors.New("it names no file")
	}
	t.path = path
	return nil
}

// standardStream returns standard output or error if it is the given file, by
// whatever path that was reached.
func standardStream(file fs.FileInfo) *os.File {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && os.SameFile(info, file) {
			return stream
		}
	}
	return nil
}

// isDescriptor reports whether path lies in the directory of this process's open
// files, which has several names.
func isDescriptor(path string) bool {
	// Linux may give the directory a new identity while nothing holds it open.
	descriptors, err := os.Open("/dev/fd")
	if err != nil {
		return false
	}
	defer descriptors.Close()
	dir, _ := filepath.Split(path)
	want, _ := descriptors.Stat()
	got, _ := os.Stat(dir + ".")
	return os.SameFile(got, want)
}

func (t *target) fill(content func(io.Writer) error) error {
	if t.stream != nil {
		return content(t.stream)
	}
	path, flags, perm := t.path, os.O_WRONLY|os.O_APPEND, fs.FileMode(0o666)
	if t.old != nil {
		perm = t.old.Mode().Perm()
	}
	if !t.direct {
		dir, _ := filepath.Split(t.path)
		path, flags = fmt.Sprintf("%s.procrustes-%016x.tmp", dir, rand.Uint64()), os.O_WRONLY|os.O_CREATE|os.O_EXCL
	}
	f, err := os.OpenFile(path, flags, perm)
	if err != nil {
		return err
	}
	if t.direct {
		return cmp.Or(content(f), f.Close())
	}
	t.temporary = path
	if t.old != nil {
		keepOwner(f, t.old)
		f.Chmod(perm) // to undo the umask; a file system without permissions may refuse
	}
	if err = content(f); err == nil {
		err = f.Sync()
	}
	return cmp.Or(err, f.Close())
}

func (t target) discard() {
	if t.temporary != "" {
		os.Remove(t.temporary)
	}
}
