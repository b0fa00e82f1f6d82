package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

// buildRelease builds the command as it was at a commit, and returns its path.
func buildRelease(commit string) (string, error) {
	path, err := filepath.Abs(filepath.Join(cacheDir, "bdec-release"))
	if err != nil {
		return "", err
	}
	tree, err := os.MkdirTemp("", "bdec-release")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(tree) }()
	const script = `git archive "$1" | tar -x -C "$2" && cd "$2" && CGO_ENABLED=0 go build -trimpath -o "$3" ./cmd/bdec`
	cmd := exec.Command("sh", "-c", script, "sh", commit, tree, path)
	cmd.Stderr = os.Stderr
	if err := cmd.Run(); err != nil {
		return "", fmt.Errorf("building %s: %w", commit, err)
	}
	return path, nil
}

// asReleased returns a timed row of bdec's with the release in its place, or nil for any other.
func (r *result) asReleased(release string) *result {
	i := slices.Index(r.argv, filepath.Join(cacheDir, "bdec"))
	if i < 0 || r.pipe || !r.measured() {
		return nil
	}
	twin := &result{row: r.row, argv: slices.Clone(r.argv)}
	twin.argv[i] = release
	return twin
}
