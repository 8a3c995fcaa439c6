/** Where an `Arena` starts: the first cache line after the module's own tables. */
export function freeMemoryStart(): usize {
  return (__heap_base + 63) & ~63;
}
