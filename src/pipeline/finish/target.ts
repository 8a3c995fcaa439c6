import type { Layout } from '../../base/layout.ts';
import type { EncodeChoices, Writer } from '../../codecs/writer.ts';

/** What the finishing operations know of the output. */
export interface Target {
  readonly writer: Writer;
  readonly choices: EncodeChoices;
  readonly layout: Layout;
  readonly animated: boolean;
  /** The palette is chosen for all frames together, as they are encoded. */
  readonly sharesPalette?: boolean;
  /** The frames hold linear light, and not sRGB's values. */
  readonly holdsLight: boolean;
}
