// Package expression turns a user's expression into a property to verify.
package expression

import (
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
func Property(name string, g *topology.Graph, fail func(error)) (verify.Property, error) {
	build := verify.Always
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
		predicate, err = compile(source, newNaming(numbers, -1), fail)
	} else {
		predicate, err = compile(source, newNaming(g.Names(), ""), fail)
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

func compile[N label](source string, nodes *naming[N], fail func(error)) (func(verify.State) bool, error) {
	literals := &literalCheck[N]{nodes: nodes}
	program, err := expr.Compile(source, expr.Env(newScope(nodes).names), expr.AsBool(), expr.DisableBuiltin("now"), expr.Patch(literals))
	if literals.err != nil {
		err = literals.err
	}
	if err != nil {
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

func explain(source string, err error) error {
	cause := err.Error()
	if located, ok := errors.AsType[*file.Error](err); ok {
		cause = fmt.Sprintf("%s, at column %d", located.Message, located.Column+1)
	}
	return fmt.Errorf("expression %q: %s (see batlab verify --help)", source, cause)
}

// literalCheck refuses values that no node equals, as a comparison with one
// would hold in every state and show nothing.
type literalCheck[N label] struct {
	nodes *naming[N]
	err   error
}

func (c *literalCheck[N]) Visit(node *ast.Node) {
	switch literal := (*node).(type) {
	case *ast.NilNode:
		c.err = errors.New("nothing is ever nil: write none for no next hop")
	case *ast.StringNode:
		name, named := any(literal.Value).(N)
		if _, known := c.nodes.ids[name]; !named {
			c.err = fmt.Errorf("the nodes of this network are numbers: write %q without quotes", literal.Value)
		} else if !known {
			c.err = fmt.Errorf("the network has no node %q", literal.Value)
		}
	}
}
