package main

import (
	"archive/tar"
	"archive/zip"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"time"
)

// modified is every file's time, so that one commit always gives the same archives.
var modified = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

type file struct {
	name    string
	mode    fs.FileMode
	content []byte
}

// A bundle is the content of one archive. The name's ending gives its format.
type bundle struct {
	name string
	// folder, with its slash, is where the files unpack to. A wheel has none.
	folder string
	files  []file
}

// archiveOf returns the bundle that holds the program for a target, and the extra files.
func archiveOf(version, target string, program file, extras []file) bundle {
	name, ending := fmt.Sprintf("parnes_%s_%s", version, strings.Replace(target, "/", "_", 1)), ".tar.gz"
	if strings.HasPrefix(target, "windows/") {
		ending = ".zip"
	}
	return bundle{name: name + ending, folder: name + "/", files: append([]file{program}, extras...)}
}

func (b bundle) write(w io.Writer) error {
	if strings.HasSuffix(b.name, ".tar.gz") {
		return b.writeTar(w)
	}
	return b.writeZip(w)
}

func (b bundle) writeZip(w io.Writer) error {
	archive := zip.NewWriter(w)
	for _, f := range b.files {
		header := &zip.FileHeader{Name: b.folder + f.name, Method: zip.Deflate, Modified: modified}
		header.SetMode(f.mode)
		member, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := member.Write(f.content); err != nil {
			return err
		}
	}
	return archive.Close()
}

func (b bundle) writeTar(w io.Writer) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	for _, f := range b.files {
		header := &tar.Header{Name: b.folder + f.name, Mode: int64(f.mode), Size: int64(len(f.content)), ModTime: modified}
		if err := archive.WriteHeader(header); err != nil {
			return err
		}
		if _, err := archive.Write(f.content); err != nil {
			return err
		}
	}
	return errors.Join(archive.Close(), compressed.Close())
}
