"""Teaches Numba `min(..., key=...)` and `max(..., key=...)`, the plainest way to write a policy.

Numba compiles a lambda only where it is called, not where it is passed on. So each such `min` or `max` is
replaced by the loop that it stands for, before Numba looks at lambdas.
"""

from collections.abc import Callable, Iterable
from typing import Any

from numba.core import compiler, ir, ir_utils
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.inline_closurecall import inline_closure_call
from numba.core.untyped_passes import IRProcessing


def _least(items: Iterable[Any], key: Callable[[Any], Any]) -> Any:
    items = [item for item in items]  # noqa: C416  # Numba's list() does not take everything that loops do.
    best, lowest = items[0], key(items[0])
    for item in items[1:]:
        value = key(item)
        if value < lowest:
            best, lowest = item, value
    return best


def _greatest(items: Iterable[Any], key: Callable[[Any], Any]) -> Any:
    items = [item for item in items]  # noqa: C416
    best, highest = items[0], key(items[0])
    for item in items[1:]:
        value = key(item)
        if value > highest:
            best, highest = item, value
    return best


@register_pass(mutates_CFG=True, analysis_only=False)
class WriteOutKeys(FunctionPass):
    _name = "write_out_keys"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        changed = False
        while _write_out_one(state.func_ir):
            changed = True
        return changed


def _write_out_one(function: Any) -> bool:
    for block in function.blocks.values():
        for position, statement in enumerate(block.body):
            call = getattr(statement, "value", None)
            if not (isinstance(call, ir.Expr) and call.op == "call" and len(call.args) == 1):
                continue
            definition = ir_utils.guard(ir_utils.get_definition, function, call.func)
            callee = definition.value if isinstance(definition, ir.Global) else None
            if (callee is min or callee is max) and [name for name, _ in call.kws] == ["key"]:
                call.args, call.kws = [*call.args, dict(call.kws)["key"]], ()
                inline_closure_call(
                    function, globals(), block, position, _least if callee is min else _greatest
                )
                function._definitions = ir_utils.build_definitions(function.blocks)
                return True
    return False


class KeyedCompiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.add_pass_after(WriteOutKeys, IRProcessing)
        pipeline.finalize()
        return [pipeline]
