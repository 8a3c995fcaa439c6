/** A filter's impulse response. Distances are in pixels of whichever grid is coarser, source or output. */
export interface Kernel {
  /** The response is zero beyond this distance. */
  readonly radius: number;
  /** Need not integrate to one: each output pixel's weights are normalised. */
  weight(distance: number): number;
  /** Keeps the source's pixel pitch when reducing, so that it picks pixels instead of averaging them. */
  readonly picks?: boolean;
  /** The kernel only interpolates, so output pixels that fall exactly on source pixels are copied. */
  readonly copiesAligned?: boolean;
}
