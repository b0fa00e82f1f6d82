package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"time"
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

// An effort is the least that is spent on comparing one row.
type effort struct {
	pairs  int
	time   time.Duration
	shrink int
}

// compareWithRelease prints how long each timed row of bdec's takes, as a multiple of its time at a commit.
func compareWithRelease(pattern, commit string, least effort) error {
	wanted, err := regexp.Compile(pattern)
	if err != nil {
		return err
	}
	w, err := newWorkspace()
	if err != nil {
		return err
	}
	release, err := buildRelease(commit)
	if err != nil {
		return err
	}
	fmt.Printf("| Row | Pairs | Times %s | 95%% interval |\n|---|--:|--:|---|\n", commit)
	today := filepath.Join(cacheDir, "bdec")
	for _, row := range rows {
		argv, err := w.resolve(row.command)
		if err != nil || row.pipe || !slices.Contains(argv, today) || !wanted.MatchString(row.name) {
			continue
		}
		r := &result{row: row}
		r.input.n = max(r.input.n/least.shrink, 1)
		if err := r.check(w); err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
		released := slices.Clone(r.argv)
		released[slices.Index(released, today)] = release
		ratios, err := r.timePairs(w, released, least)
		if err != nil {
			fmt.Printf("| %s | | | not compared: %v |\n", r.name, err) // the release may lack a feature
			continue
		}
		low, median, high := medianInterval(ratios)
		fmt.Printf("| %s | %d | %.3f | %.2f to %.2f |\n", r.name, len(ratios), median, low, high)
	}
	return nil
}

// timePairs runs the row and the release's command back to back, so that a noisy
// spell falls on both, and returns the ratio of each pair. They take turns to go first.
func (r *result) timePairs(w *workspace, released []string, least effort) ([]float64, error) {
	commands := [2][]string{r.argv, released}
	var ratios []float64
	for start := time.Now(); len(ratios) < least.pairs || time.Since(start) < least.time; {
		var spent [2]time.Duration
		for turn := range commands {
			i := (len(ratios) + turn) % 2
			c, err := w.run(commands[i], r.input, false, nil)
			if err != nil {
				return nil, err
			}
			spent[i] = c.cpu
			if r.wall {
				spent[i] = c.wall
			}
		}
		ratios = append(ratios, float64(spent[0])/float64(spent[1]))
	}
	return ratios, nil
}

// medianInterval returns the median of a sample, between the bounds of its 95% confidence interval by the sign test.
func medianInterval(sample []float64) (low, median, high float64) {
	sorted := slices.Sorted(slices.Values(sample))
	n := len(sorted)
	outside := max(int((float64(n)-1.96*math.Sqrt(float64(n)))/2)-1, 0)
	return sorted[outside], (sorted[(n-1)/2] + sorted[n/2]) / 2, sorted[n-1-outside]
}
