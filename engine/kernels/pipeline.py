"""Numba's compiler, adapted for one large kernel made of many small functions.

Left alone, Numba optimises and assembles each function again at every level that calls it, and guards every index
against being negative. Here only the entry is optimised, once and as a whole, and indices are taken as they are:
**a kernel must not index from the end**. This leans on Numba's internals, so its version is pinned.
"""

from typing import Any

import llvmlite.binding as llvm
from numba.core import compiler, compiler_machinery, ir, types, untyped_passes
from numba.core.ir_utils import build_definitions
from numba.np import arrayobj

from engine.kernels.references import constants_of


def _index_as_given(context: Any, builder: Any, kind: Any, index: Any, size: Any) -> Any:
    return context.cast(builder, index, kind, types.intp)


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _FillInConstants(compiler_machinery.FunctionPass):
    """Writes the constants of an argument's type into the code, so that Numba drops the branches that they rule out."""

    _name = "fill_in_constants"

    def __init__(self) -> None:
        compiler_machinery.FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        code = state.func_ir
        constants = dict(zip(code.arg_names, map(constants_of, state.args), strict=True))
        for assignment in (own for block in code.blocks.values() for own in block.find_insts(ir.Assign)):
            read = assignment.value
            if getattr(read, "op", "") == "getattr" and read.attr in constants.get(read.value.name, ()):
                assignment.value = ir.Const(constants[read.value.name][read.attr], read.loc)
        code._definitions = build_definitions(code.blocks)
        return True


class _Pipeline(compiler.Compiler):
    def define_pipelines(self) -> Any:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_FillInConstants, untyped_passes.IRProcessing)
        passes.finalize()
        return [passes]

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.state.targetctx.codegen().create_library(function.__qualname__)
        self.state.library.enable_object_caching()
        self.adapt(self.state.library)
        # Numba's global lock is held, so nobody else's function is compiled meanwhile.
        usual, arrayobj.fix_integer_index = arrayobj.fix_integer_index, _index_as_given
        try:
            return super().compile_extra(function)
        finally:
            arrayobj.fix_integer_index = usual

    def adapt(self, library: Any) -> None:
        raise NotImplementedError


class PartPipeline(_Pipeline):
    """Leaves a function as intermediate code, for an entry to take in."""

    def adapt(self, library: Any) -> None:
        library._optimize_final_module = lambda: None
        # There is no machine code to call. Numba only needs some built-in function to know this one by.
        self.state.targetctx.get_executable = lambda *_: {}.update
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)


class EntryPipeline(_Pipeline):
    def adapt(self, library: Any) -> None:
        def optimise() -> None:
            module = library._final_module
            for function in module.functions:
                if function.linkage == llvm.Linkage.linkonce_odr:
                    function.linkage = "internal"  # So that the arrays which it does not use are not passed.
                    # LLVM would inline these too, for their many arguments, and take twice as long over the result.
                    if "engine" in function.name and not any(b"alwaysinline" in own for own in function.attributes):
                        function.add_function_attribute("noinline")
            # The loops are short and branchy: vectorising or unrolling them only adds set-up.
            options = llvm.create_pipeline_tuning_options(speed_level=3)
            options.loop_vectorization = options.slp_vectorization = options.loop_unrolling = False
            builder = llvm.create_pass_builder(library.codegen._tm, options)
            builder.getModulePassManager().run(module, builder)

        library._optimize_final_module = optimise
