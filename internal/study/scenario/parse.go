package scenario

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/batlab/batlab/internal/base/lists"
	"github.com/batlab/batlab/internal/base/textfile"
	"github.com/batlab/batlab/internal/study/realmap"
	"github.com/batlab/batlab/internal/study/settings"
)

const maxBytes = 8 << 20

// Load reads a scenario file.
func Load(path string) (Scenario, error) {
	file, err := os.Open(path)
	if err != nil {
		return Scenario{}, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err != nil {
		return Scenario{}, err
	}
	return Parse(data, path)
}

// Parse reads the content of the scenario file at a path.
func Parse(data []byte, path string) (Scenario, error) {
	s := Default()
	s.Path, s.folder = path, filepath.Dir(path)
	root, err := document(data)
	if err == nil {
		err = s.read(root)
	}
	if _, placed := errors.AsType[*lineError](err); placed {
		return s, fmt.Errorf("%s:%w", path, err)
	} else if err != nil {
		return s, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

func document(data []byte) (*yaml.Node, error) {
	if len(data) > maxBytes {
		return nil, fmt.Errorf("a scenario may have at most %d MiB: put the network in a file of its own", maxBytes>>20)
	}
	text, _, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	var first, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	if err = decoder.Decode(&first); errors.Is(err, io.EOF) {
		return nil, errors.New("the file is empty: give a topology, settings or events")
	} else if err != nil {
		return nil, fmt.Errorf("this is not valid YAML: %s%s", strings.TrimPrefix(err.Error(), "yaml: "), suspect(text))
	}
	if err := decoder.Decode(&second); !errors.Is(err, io.EOF) && (err != nil || second.Content[0].Value != "" || second.Content[0].Content != nil) {
		return nil, errors.New("the file goes on after ---: keep one scenario in a file")
	}
	return first.Content[0], nil
}

// suspect returns a hint about an invisible or pasted character, such as a tab, because
// the YAML library's errors do not name it.
func suspect(text string) string {
	for i, line := range strings.Split(text, "\n") {
		switch {
		case strings.HasPrefix(strings.TrimLeft(line, " "), "\t"):
			return fmt.Sprintf("; line %d is indented with a tab: use spaces", i+1)
		case strings.ContainsRune(line, '\u00a0'):
			return fmt.Sprintf("; line %d has a no-break space: use a plain one", i+1)
		case strings.HasPrefix(line, "```"):
			return fmt.Sprintf("; line %d is a Markdown fence: remove it", i+1)
		}
	}
	return ""
}

func (s *Scenario) read(root *yaml.Node) error {
	// The version comes first, as a newer file is bound to have unknown keys.
	if err := eachKey(root, "a scenario", checkVersion); err != nil {
		return err
	}
	var sweep *yaml.Node
	keys := fields{
		"version":     func(*yaml.Node) error { return nil },
		"description": into(&s.Description, "description", scalar),
		"topology":    s.readTopology,
		"variants":    s.readVariants,
		"settings":    s.readSettings,
		"qualities":   func(node *yaml.Node) (err error) { s.Qualities, err = realmap.ParseQualities(node.Value); return err },
		"events":      func(node *yaml.Node) error { return eachItem(node, "events", s.readEvent) },
		"churn":       s.readChurn,
		"movement":    s.readMovement,
		"properties":  into(&s.Questions.Properties, "properties", scalars),
		"always":      into(&s.Questions.Always, "always", scalars),
		"finally":     into(&s.Questions.Finally, "finally", scalars),
		"measures":    into(&s.Questions.Measures, "measures", scalars),
		"sweep":       func(node *yaml.Node) error { sweep = node; return nil },
	}
	maps.Copy(keys, s.adjustmentFields())
	err := keys.read(root, "a scenario")
	s.Description = strings.TrimSpace(s.Description)
	if err != nil || sweep == nil {
		return err
	}
	return eachKey(sweep, "sweep", s.readAxis)
}

func checkVersion(key string, node *yaml.Node) error {
	if key != "version" {
		return nil
	}
	if version, err := strconv.Atoi(node.Value); err != nil || version < 1 || version > Version {
		return fmt.Errorf("version %q is unknown: this batlab reads version %d, and a later one needs a newer batlab", node.Value, Version)
	}
	return nil
}

func (s *Scenario) readVariants(node *yaml.Node) error {
	names, err := scalars(node, "variants")
	if err != nil {
		return err
	}
	s.Variants = strings.Join(names, ",")
	_, err = settings.Variants(s.Variants)
	return err
}

func (s *Scenario) readSettings(node *yaml.Node) error {
	return eachKey(node, "settings", func(key string, node *yaml.Node) error {
		option, err := settings.Find(normal(key))
		if err != nil {
			return err
		}
		if node.Kind == yaml.SequenceNode {
			return fmt.Errorf("%s has a list of values: move it under sweep", key)
		}
		value, err := scalar(node, key)
		if err != nil {
			return err
		}
		s.Settings[option.Name] = value
		if err := option.Check(value); err != nil {
			return fmt.Errorf("%s %q: %w", key, value, err)
		}
		return nil
	})
}

func (s *Scenario) readAxis(key string, node *yaml.Node) error {
	if key == "variant" || key == "variants" {
		return errors.New("every point of a sweep runs all variants: list them under variants, outside sweep")
	}
	values, err := scalars(node, key)
	if err != nil {
		return err
	}
	// The name of a node stays as it is.
	setting, _, _ := strings.Cut(key, "@")
	name := normal(setting) + key[len(setting):]
	if name == "interval" && s.Settings["interval-min"]+s.Settings["interval-max"] != "" {
		return errors.New("interval-min and interval-max would override interval: take them out of settings")
	}
	for _, value := range values {
		if _, err := s.With(name, value); err != nil {
			return fmt.Errorf("%s %q: %w", key, value, err)
		}
	}
	if len(lists.Distinct(values)) < len(values) {
		return fmt.Errorf("%s has a value twice: give each once", key)
	}
	s.Sweep = append(s.Sweep, Axis{name, values})
	return nil
}
