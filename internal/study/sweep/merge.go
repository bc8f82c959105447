package sweep

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/batlab/batlab/internal/base/words"
	"github.com/batlab/batlab/internal/output/report"
)

// Merge joins the files of all shards of one sweep, in any order. It refuses
// shards that are missing, doubled, unfinished or of another sweep.
func Merge(paths []string) (result *report.Sweep, warnings []string, err error) {
	var files []*File
	owners := map[int]string{}
	for _, path := range paths {
		f, err := readFile(path)
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %w", path, err)
		}
		files = append(files, f)
		shard, first := f.head.Shard, files[0].head
		switch missing := f.missing(); {
		case f.head.Sweep.Fingerprint != first.Sweep.Fingerprint || f.head.Points != first.Points:
			err = fmt.Errorf("%s is of another sweep than %s: merge only shards of one file, run with the same flags", path, paths[0])
		case f.head.Connections != first.Connections && f.head.Connections != "" && first.Connections != "":
			err = fmt.Errorf("%s was run on links with other types, rates or interfaces than %s: run one of them again", path, paths[0])
		case shard.Count != first.Shard.Count:
			err = fmt.Errorf("%s is shard %s, and %s is shard %s: merge only shards of one split", path, shard, paths[0], first.Shard)
		case owners[shard.Index] != "":
			err = fmt.Errorf("%s and %s are both shard %s: name each shard once", owners[shard.Index], path, shard)
		case len(f.damaged) > 0:
			err = fmt.Errorf("%s:%d: the file is cut short or damaged: run shard %s again", path, f.damaged[0], shard)
		case len(missing) > 0:
			err = fmt.Errorf("%s is unfinished or cut short, and lacks %s: run shard %s again", path, words.Count(len(missing), "point"), shard)
		}
		if err != nil {
			return nil, nil, err
		}
		owners[shard.Index] = path
	}
	if err := checkComplete(owners, files[0].head.Shard.Count); err != nil {
		return nil, nil, err
	}
	slices.SortFunc(files, func(a, b *File) int { return a.head.Shard.Index - b.head.Shard.Index })
	result, warnings = join(files)
	return result, warnings, nil
}

func checkComplete(owners map[int]string, count int) error {
	const mostNamed = 10
	var absent []string
	for index := 1; index <= count && len(absent) < mostNamed; index++ {
		if owners[index] == "" {
			absent = append(absent, Shard{index, count}.String())
		}
	}
	if absent == nil {
		return nil
	}
	return fmt.Errorf("%d of %d shards missing, from %s: run them, and name all files", count-len(owners), count, strings.Join(absent, ", "))
}

// Result returns the sweep that a finished, unsplit file holds.
func (f *File) Result() (result *report.Sweep, warnings []string) { return join([]*File{f}) }

// join takes complete shards in order.
func join(files []*File) (result *report.Sweep, warnings []string) {
	result = new(files[0].head.Sweep)
	// The head names the version that the table will carry.
	versions := map[string]bool{result.Version: true}
	for index := range files[0].head.Points {
		point := files[index%len(files)].points[index+1]
		result.Points, versions[point.Version] = append(result.Points, point.SweepPoint), true
	}
	if len(versions) > 1 {
		warnings = append(warnings, fmt.Sprintf("the table comes from batlab %s, whose random numbers and corrections may differ",
			words.List(slices.Sorted(maps.Keys(versions)))))
	}
	return result, append(warnings, result.Warnings()...)
}
