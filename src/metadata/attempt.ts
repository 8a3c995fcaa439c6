/** Damaged metadata never fails a job: whatever goes wrong in `work`, the outcome is that there is no result. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
