// Package expression turns a user's expression into a property to verify.
package expression

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/vm"

	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/verify"
)

// The name of an expression's property is one of these, and then the expression.
const (
	Always  = "always: "
	Finally = "finally: "
)

// Property returns the property of a name: a built-in one, or an expression.
// If the expression fails in some state, it counts as false there, and fail is
// told why, from any goroutine. No verdict on it should then be believed.
func Property(name string, m verify.Model, fail func(error)) (verify.Property, error) {
	g, build := m.Topology, verify.Always
	source, found := strings.CutPrefix(name, Always)
	if !found {
		build = verify.Finally
		if source, found = strings.CutPrefix(name, Finally); !found {
			return verify.LookupProperty(name)
		}
	}
	var predicate func(verify.State) bool
	var err error
	if numbers, numbered := numbersOf(g); numbered {
		predicate, err = compile(source, newNaming(numbers, -1), m.Settings, fail)
	} else {
		predicate, err = compile(source, newNaming(g.Names(), ""), m.Settings, fail)
	}
	return build(name, predicate), err
}

// numbersOf returns the nodes' names as numbers, if all of them are.
func numbersOf(g *topology.Graph) ([]int, bool) {
	numbers := make([]int, g.Len())
	for id, name := range g.Names() {
		number, err := strconv.Atoi(name)
		if err != nil || number < 0 || strconv.Itoa(number) != name {
			return nil, false
		}
		numbers[id] = number
	}
	return numbers, true
}

func compile[N label](source string, nodes *naming[N], settings verify.Settings, fail func(error)) (func(verify.State) bool, error) {
	program, err := expr.Compile(source, expr.Env(newScope(nodes).names), expr.AsBool(), expr.DisableBuiltin("now"), expr.Patch(rewriter{}))
	if err = cmp.Or(checkMeaning(source, nodes, settings), err); err != nil {
		return nil, explain(source, err)
	}
	type evaluator struct {
		*scope[N]
		vm.VM
	}
	pool := sync.Pool{New: func() any { return &evaluator{scope: newScope(nodes)} }}
	return func(s verify.State) bool {
		e := pool.Get().(*evaluator)
		defer pool.Put(e)
		e.enter(s)
		value, err := e.Run(program, e.names)
		if s.Stopped() && err != nil {
			return true
		}
		holds, isBool := value.(bool)
		if err == nil && !isBool {
			err = errors.New("it must be true or false")
		}
		if err != nil {
			fail(explain(source, err))
		}
		return holds
	}, nil
}

// These names of the scope cannot be typed, so they hide nothing.
const (
	noneName      = "no next hop"
	interruptName = "stop at a limit"
)

// rewriter leaves the name none to expr's function where it is called, and lets
// a limit end each loop.
type rewriter struct{}

func (rewriter) Visit(node *ast.Node) {
	switch n := (*node).(type) {
	case *ast.IdentifierNode:
		if n.Value == "none" {
			n.Value = noneName
		}
	case *ast.PredicateNode:
		n.Node = &ast.SequenceNode{Nodes: []ast.Node{&ast.CallNode{Callee: &ast.IdentifierNode{Value: interruptName}}, n.Node}}
	}
}

func explain(source string, err error) error {
	cause := err.Error()
	if located, ok := errors.AsType[*file.Error](err); ok {
		cause = fmt.Sprintf("%s, at column %d", located.Message, located.Column+1)
	}
	return fmt.Errorf("expression %q: %s (see batlab verify --help)", source, cause)
}
