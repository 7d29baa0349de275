// Package whole writes files so that each appears under its name only when it is complete and on the disk.
package whole

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
)

// File is a hidden file beside its final name.
type File struct {
	*os.File
	path string
}

// Create begins a file, and makes its folder where that is missing. Commit or Abandon must follow.
func Create(path string) (*File, error) {
	folder := filepath.Dir(path)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	f, err := unfinished.create(filepath.Join(folder, ".nmrender-"+rand.Text()+".part"))
	if err != nil {
		return nil, err
	}
	return &File{f, path}, nil
}

// Commit gives the file its name.
func (f *File) Commit() error {
	err := errors.Join(f.Sync(), f.Close())
	if err == nil {
		err = os.Rename(f.Name(), f.path)
	}
	if err != nil {
		f.Abandon()
	}
	unfinished.forget(f.Name())
	return err
}

// Abandon removes the unfinished file. After Commit it does nothing.
func (f *File) Abandon() {
	_ = f.Close()
	_ = os.Remove(f.Name())
	unfinished.forget(f.Name())
}

// Write stores what fill writes, or nothing if fill fails.
func Write(path string, fill func(io.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Abandon()
	buffered := bufio.NewWriter(f)
	if err := fill(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	return f.Commit()
}
