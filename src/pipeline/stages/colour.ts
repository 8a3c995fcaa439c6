import { srgbToLight } from '../../colour/light.ts';
import { profileToSrgb } from '../../colour/to-srgb.ts';
import { withSampleType } from '../../operations/convert.ts';
import type { Stage } from '../stage.ts';

/** After the core, where a reduction has left far fewer pixels to convert. */
export const colourStage: Stage = ({ plan: { profile, workingType } }) => {
  const { convertFrom } = profile;
  const type = workingType === 'uint8' ? workingType : 'uint16';
  return convertFrom && ((frame) => profileToSrgb(withSampleType(frame, type), convertFrom));
};

/** Float sources are light already, unless they were tone mapped. */
export const lightStage: Stage = ({ options, source, plan }) =>
  plan.format.writer.linearLight && (source.header.sampleType !== 'float32' || options.tonemap === 'drago')
    ? srgbToLight
    : undefined;
