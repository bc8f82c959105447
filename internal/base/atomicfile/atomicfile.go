// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what write produces. If anything fails,
// the file stays as it was, and an error of write is returned as it is.
//
// A symbolic link is followed, an existing file keeps its permissions, and a
// read-only one is refused. A device, a pipe or the process's own output cannot
// be replaced, so it is written directly.
func Write(path string, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return replace(path, nil, write)
	case err != nil:
		return failure(path, err)
	case old.IsDir():
		return fmt.Errorf("cannot write %s: it is a directory, so name a file in it", path)
	}
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && os.SameFile(info, old) {
			return fill(path, stream, write)
		}
	}
	// A rename would replace even a read-only file, so the file is opened to test its permissions.
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return failure(path, err)
	}
	if old.Mode().IsRegular() {
		_ = file.Close()
		return replace(path, old, write)
	}
	defer file.Close()
	if err := fill(path, file, write); err != nil {
		return err
	}
	return failure(path, file.Close())
}

func replace(path string, old fs.FileInfo, write func(io.Writer) error) (err error) {
	target, mode := followLinks(path), fs.FileMode(0o666)
	if old != nil {
		mode = old.Mode().Perm()
	}
	// Unlike os.CreateTemp, this leaves the permissions of a new file to the umask.
	directory, _ := filepath.Split(target)
	temporary, err := os.OpenFile(directory+".batlab-"+rand.Text()+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot write %s: its directory does not exist, so create that first", path)
	} else if err != nil {
		return failure(path, err)
	}
	defer func() {
		if err != nil {
			_ = temporary.Close()
			_ = os.Remove(temporary.Name())
		}
	}()
	if old != nil {
		// Some file systems have no permissions to set.
		_ = temporary.Chmod(mode)
	}
	if err := fill(path, temporary, write); err != nil {
		return err
	}
	if err := temporary.Sync(); err != nil {
		return failure(path, err)
	}
	// Windows renames no open file.
	if err := temporary.Close(); err != nil {
		return failure(path, err)
	}
	return failure(path, os.Rename(temporary.Name(), target))
}

// followLinks also follows a link to a file that does not exist yet. It cleans
// no path, since ".." means something else behind a linked directory.
func followLinks(path string) string {
	const mostLinks = 255
	for range mostLinks {
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if directory, _ := filepath.Split(path); !filepath.IsAbs(next) {
			next = directory + next
		}
		path = next
	}
	return path
}

func fill(path string, file *os.File, write func(io.Writer) error) error {
	buffer := bufio.NewWriter(namedWriter{path, file})
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

// namedWriter keeps the temporary file's name out of errors.
type namedWriter struct {
	path string
	file *os.File
}

func (w namedWriter) Write(data []byte) (int, error) {
	n, err := w.file.Write(data)
	return n, failure(w.path, err)
}

func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
