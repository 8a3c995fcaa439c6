import binaryen from 'assemblyscript/binaryen';

/**
 * An AssemblyScript transform that has every helper inlined. V8 does not inline WebAssembly on Node 20, and a
 * call inside a loop spills all vector registers. `@inline` would do it, but is not TypeScript that Biome parses.
 */
export default class InlineEverything {
  afterCompile(module) {
    binaryen.setAlwaysInlineMaxSize(1000);
    binaryen.setAllowInliningFunctionsWithLoops(true);
    // Now, since the compiler puts its own limits back before it optimises.
    module.runPasses(['inlining']);
  }
}
