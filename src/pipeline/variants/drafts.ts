import type { Limits } from '../limits.ts';
import type { Plan } from '../plan/plan.ts';
import { openExtra } from '../source/extras.ts';
import type { Inputs, OpenInputs } from '../source/inputs.ts';
import type { Input, OpenFile } from '../source/open.ts';
import { planningFor } from '../transform.ts';
import { inVariant, withoutRepeats } from './names.ts';
import type { Variant } from './variant.ts';

export interface SetInputs extends Inputs {
  /** The overlays that variants name, by the value of `overlay`. */
  readonly overlays?: Readonly<Record<string, Input>>;
}

/** A variant with its own inputs, and the plan that the headers alone give. */
export interface Draft {
  readonly variant: Variant;
  readonly opened: OpenInputs;
  readonly plan: Plan;
}

const withOverlay = (opened: OpenInputs, { image }: OpenFile): OpenInputs => ({
  ...opened,
  overlay: image,
  extraHeaders: [...opened.extraHeaders, image.header],
  warnings: () => [...opened.warnings(), ...(image.warnings?.() ?? [])],
});

/** Plans every variant before any is made, so that a set that cannot be made costs no decoding. */
export async function withDrafts<T>(
  source: OpenInputs,
  variants: readonly Variant[],
  { overlays = {} }: SetInputs,
  limits: Limits,
  use: (drafts: readonly Draft[]) => Promise<T>,
): Promise<T> {
  const files = new Map<string, OpenFile>();
  async function draftOf(variant: Variant) {
    const { overlay: name, trim = false } = variant.options;
    if (name && Object.hasOwn(overlays, name) && !files.has(name))
      files.set(name, await openExtra('overlay', overlays[name], {}, limits));
    const overlay = name && files.get(name);
    const opened = overlay ? withOverlay(source, overlay) : source;
    const { factsOf, plan: planFor } = await planningFor(opened, variant.options, limits);
    const facts = factsOf(opened.image);
    const plan = planFor(
      trim === false || facts.offers?.drawing ? facts : { ...facts, probedPath: { name: 'frames' } },
    );
    return { variant, opened, plan, size: trim === false ? plan.scene.geometry.output : undefined };
  }
  try {
    const drafts = [];
    for (const variant of variants)
      drafts.push(await draftOf(variant).catch((error) => Promise.reject(inVariant(variant.name, error))));
    return await use(withoutRepeats(drafts));
  } finally {
    for (const { image } of files.values()) image.close?.();
  }
}
