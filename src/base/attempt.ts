/** For what is optional, such as damaged metadata: whatever goes wrong in `work`, there is simply no result. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
