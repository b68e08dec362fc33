"""Rewrites a filing's own template so that it reports all its work to the `Meter`."""

from typing import TypeGuard

from jinja2 import nodes
from jinja2.visitor import NodeTransformer

_BODIES = (nodes.Template, nodes.For, nodes.Macro, nodes.CallBlock, nodes.Block)


def _report(method: str, value: nodes.Expr, line: int) -> nodes.Expr:
    """A call to the meter, through a filter whose name no template can spell."""
    return nodes.Filter(value, f"meter {method}", [], [], None, None, lineno=line)


def _statement(method: str, value: object, line: int) -> nodes.Node:
    return nodes.ExprStmt(_report(method, nodes.Const(value), line), lineno=line)


def _makes_a_value(node: nodes.Node) -> TypeGuard[nodes.Expr]:
    if isinstance(node, nodes.Getitem):
        return isinstance(node.arg, nodes.Slice)
    if isinstance(node, nodes.Tuple):
        return node.ctx == "load"
    return isinstance(node, nodes.Add | nodes.List | nodes.Dict)


class Metering(NodeTransformer):
    """Puts calls to the `Meter` into a template's tree."""

    def __init__(self, file: str) -> None:
        self._file = file

    def generic_visit(self, node: nodes.Node, *args: object, **kwargs: object) -> nodes.Node:
        super().generic_visit(node)
        line = node.lineno
        if isinstance(node, _BODIES):
            node.body.insert(0, _statement("enter", self._file, line))
        if isinstance(node, nodes.For) and isinstance(node.test, nodes.Expr):
            node.test = _report("made", node.test, line)
        elif isinstance(node, nodes.Call):
            node.node = _report("callable", node.node, line)
        elif isinstance(node, nodes.Concat):
            # Measured together, before they are joined.
            return _report("concat", nodes.List(node.nodes, lineno=line), line)
        elif isinstance(node, nodes.Mod | nodes.Mul):
            operands = nodes.List([node.left, nodes.Const(node.operator), node.right], lineno=line)
            return _report("operate", operands, line)
        elif isinstance(node, nodes.Operand):
            node.expr = _report("read", node.expr, line)
        elif isinstance(node, nodes.Test):
            node.args = [_report("read", arg, line) for arg in node.args]
        return _report("made", node, line) if _makes_a_value(node) else node

    def visit_Output(self, node: nodes.Output) -> list[nodes.Node]:
        super().generic_visit(node)
        fixed = sum(len(part.data) for part in node.nodes if isinstance(part, nodes.TemplateData))
        node.nodes = [
            part if isinstance(part, nodes.TemplateData) else _report("printed", part, part.lineno)
            for part in node.nodes
        ]
        return [_statement("prints", fixed, node.lineno), node]
