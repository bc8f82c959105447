package words

import (
	"testing"

	"github.com/batlab/batlab/internal/testbed/expect"
)

func TestNumber(t *testing.T) {
	for x, want := range map[float64]string{
		0: "0", 272: "272", 2.0649: "2.06", 0.018: "0.0180", 432.44: "432.4", 2660.4: "2660", -1.5: "-1.50", 0.99996: "0.99996",
	} {
		if got := Number(x); got != want {
			t.Errorf("%v is written %s, want %s", x, got, want)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	if got, want := Shell("batlab", "grid:2x2", "it's $(x)", ""), `batlab grid:2x2 'it'\''s $(x)' ''`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got, want := Printable("Café\x1b[2J\n"), `Café\x1b[2J\n`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestCountsListsAndSigns(t *testing.T) {
	got := []string{Count(1, "run"), Count(0, "run"), List(nil), List([]string{"a"}), List([]string{"a", "b", "c"}), Signed(2), Signed(0), Signed(-2), Exact(1e-7)}
	expect.Equal(t, "texts", got, []string{"1 run", "0 runs", "", "a", "a, b and c", "+2", "0", "-2", "0.0000001"})
}

func TestWrapCountsColumnsAndBreaksNoWord(t *testing.T) {
	expect.Equal(t, "lines", Wrap("ab  cd e 北京 toolong f", 5), []string{"ab cd", "e", "北京", "toolong", "f"})
}
