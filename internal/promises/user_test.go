//go:build promises

package promises

import (
	"fmt"
	"go/constant"
	"go/types"
	"strings"
)

// A userProgram is Go source that depends on all that some packages export, each thing with
// its exact type. It compiles only against packages that still offer all of that.
type userProgram struct {
	imports map[string]string // the name that each path is imported as
	body    strings.Builder
	named   []*types.Named // the exported types, without the aliases
}

func writeUserProgram(packages []*types.Package) string {
	u := &userProgram{imports: map[string]string{}}
	for _, pkg := range packages {
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				u.useObject(object)
			}
		}
	}
	u.useImplementations()
	u.useAsDistinctTypes()

	var source strings.Builder
	source.WriteString("package user\n")
	for path, name := range u.imports {
		fmt.Fprintf(&source, "import %s %q\n", name, path)
	}
	return source.String() + u.body.String()
}

// use adds a function of one line. The compiler's errors about it are labelled with what.
func (u *userProgram) use(what, format string, args ...any) {
	fmt.Fprintf(&u.body, "//line %s:1\nfunc _() { %s }\n", what, fmt.Sprintf(format, args...))
}

func (u *userProgram) qualifier(pkg *types.Package) string {
	name := strings.NewReplacer("/", "_", ".", "_", "-", "_").Replace(pkg.Path())
	u.imports[pkg.Path()] = name
	return name
}

func (u *userProgram) spell(t types.Type) string { return types.TypeString(t, u.qualifier) }

// useValue pins the type of an expression. Pointers are assignable only if what they point
// to is identical. A type that callers cannot spell is left to apidiff.
func (u *userProgram) useValue(what, expr string, t types.Type) {
	if canSpell(t) {
		u.use(what, "v := %s; var _ *%s = &v", expr, u.spell(t))
	} else {
		u.use(what, "_ = %s", expr)
	}
}

func (u *userProgram) useObject(object types.Object) {
	name := u.qualifier(object.Pkg()) + "." + object.Name()
	switch object := object.(type) {
	case *types.Const:
		u.useConstant(name, object)
	case *types.Var:
		u.useValue(name, "&"+name, types.NewPointer(object.Type()))
	case *types.Func:
		u.useValue(name, name, object.Type())
	case *types.TypeName:
		if object.IsAlias() {
			u.useValue(name, "new("+name+")", types.NewPointer(types.Unalias(object.Type())))
		} else {
			u.useType(name, object.Type().(*types.Named))
		}
	}
}

func (u *userProgram) useConstant(name string, c *types.Const) {
	value := c.Val().ExactString()
	if c.Val().Kind() == constant.Float {
		value = "1.0*" + value // it may be a fraction of integers
	}
	// If the comparison is false, the map has one key twice.
	u.use(name, "_ = map[bool]int{false: 0, %s == %s: 1}", name, value)

	basic, isBasic := c.Type().(*types.Basic)
	if !isBasic || basic.Info()&types.IsUntyped == 0 {
		u.useValue(name, name, c.Type())
		return
	}
	// Only an untyped constant can be assigned to a type that is new here.
	underlying := types.Default(basic).String()
	if basic.Info()&types.IsNumeric != 0 {
		underlying = "complex128" // which holds any number
	}
	u.use(name, "type own %s; var _ own = %s", underlying, name)
}

func (u *userProgram) useType(name string, t *types.Named) {
	u.named = append(u.named, t)
	if types.Comparable(t) {
		u.use(name, "var _ map[%s]bool", name)
	}
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		u.useFields(name, t)
	case *types.Interface:
		if canSpell(underlying) {
			u.use(name, "var theirs %s; var _ %s = theirs", u.spell(methodsOnly(underlying)), name)
		}
	default:
		if canSpell(underlying) {
			u.use(name, "type own[T ~%s] struct{}; var _ own[%s]", u.spell(underlying), name)
		}
	}
	u.useMethods(name, name, t)
	u.useMethods(name, "(*"+name+")", types.NewPointer(t))
}

func (u *userProgram) useFields(name string, t *types.Named) {
	u.use(name, "_ = %s{}", name)
	for _, candidate := range fieldNames(t, map[types.Type]bool{}) {
		object, path, _ := types.LookupFieldOrMethod(t, true, nil, candidate)
		field, isField := object.(*types.Var)
		if !isField {
			continue // it is ambiguous, or a method hides it
		}
		what := name + "." + candidate
		selector := fmt.Sprintf("new(%s).%s", name, candidate)
		u.useValue(what, "&"+selector, types.NewPointer(field.Type()))
		if len(path) == 1 {
			u.use(what, "_ = %s{%s: %s}", name, candidate, selector)
		}
	}
}

// fieldNames returns the exported fields of a struct and of those that it embeds.
func fieldNames(t types.Type, seen map[types.Type]bool) (names []string) {
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	fields, isStruct := t.Underlying().(*types.Struct)
	if !isStruct || seen[t] {
		return nil
	}
	seen[t] = true
	for field := range fields.Fields() {
		if field.Exported() {
			names = append(names, field.Name())
		}
		if field.Embedded() {
			names = append(names, fieldNames(field.Type(), seen)...)
		}
	}
	return names
}

func (u *userProgram) useMethods(name, receiver string, t types.Type) {
	for selection := range types.NewMethodSet(t).Methods() {
		method := selection.Obj()
		if method.Exported() {
			what := name + "." + method.Name()
			u.use(what, "_ = %s.%s", receiver, method.Name())
			u.useValue(what, fmt.Sprintf("(*new(%s)).%s", receiver, method.Name()), method.Type())
		}
	}
}

// methodsOnly spells out the methods that an interface embeds, so that the result stays as
// it is if an embedded interface grows.
func methodsOnly(t *types.Interface) *types.Interface {
	var methods []*types.Func
	for method := range t.Methods() {
		methods = append(methods, method)
	}
	return types.NewInterfaceType(methods, nil)
}

// useImplementations assigns each type to each interface that it implements.
func (u *userProgram) useImplementations() {
	for _, target := range u.named {
		methods, isInterface := target.Underlying().(*types.Interface)
		if !isInterface {
			continue
		}
		for _, named := range u.named {
			for _, t := range []types.Type{named, types.NewPointer(named)} {
				if types.Implements(t, methods) {
					u.use(u.spell(named), "var _ %s = *new(%s)", u.spell(target), u.spell(t))
				}
			}
		}
	}
}

// useAsDistinctTypes fails if two types have become aliases of one.
func (u *userProgram) useAsDistinctTypes() {
	var cases []string
	for _, t := range u.named {
		cases = append(cases, "*"+u.spell(t))
	}
	u.use("types", "switch any(nil).(type) { case %s: }", strings.Join(cases, ", "))
}

// canSpell reports whether a program in another module can write the type down.
func canSpell(t types.Type) bool {
	var parts []types.Type
	visible := true
	switch t := t.(type) {
	case *types.Named:
		visible = isPublic(t.Obj())
		for argument := range t.TypeArgs().Types() {
			parts = append(parts, argument)
		}
	case *types.Alias:
		visible = isPublic(t.Obj())
	case *types.Map:
		parts = append(parts, t.Key(), t.Elem())
	case interface{ Elem() types.Type }:
		parts = append(parts, t.Elem())
	case *types.Signature:
		parts = append(parts, t.Params(), t.Results())
	case *types.Tuple:
		for v := range t.Variables() {
			parts = append(parts, v.Type())
		}
	case *types.Struct:
		for field := range t.Fields() {
			visible = visible && field.Exported()
			parts = append(parts, field.Type())
		}
	case *types.Interface:
		for method := range t.Methods() {
			visible = visible && method.Exported()
			parts = append(parts, method.Type())
		}
	}
	for _, part := range parts {
		visible = visible && canSpell(part)
	}
	return visible
}

func isPublic(name *types.TypeName) bool {
	predeclared := name.Pkg() == nil
	return predeclared || name.Exported() && !isInternal(name.Pkg().Path())
}

func isInternal(path string) bool { return strings.Contains(path+"/", "/internal/") }
