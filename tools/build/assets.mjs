import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/**
 * The few files that truesize needs from large packages, by where they go. They are copied unchanged, so that those
 * packages need not be installed with it.
 */
const ASSETS = {
  'src/faces/assets/blazeface.tflite': '@mediapipe/face_detection/face_detection_full_range.tflite',
  // The model's package names the Apache License 2.0 without holding its text, which sharp's has.
  'src/faces/assets/LICENSE': 'sharp/LICENSE',
  'src/captions/assets/NotoSans.ttf': '@expo-google-fonts/noto-sans/600SemiBold/NotoSans_600SemiBold.ttf',
  'src/captions/assets/NotoSans.LICENSE': '@expo-google-fonts/noto-sans/LICENSE_FONT',
  'src/captions/assets/NotoSansArabic.ttf':
    '@expo-google-fonts/noto-sans-arabic/600SemiBold/NotoSansArabic_600SemiBold.ttf',
  'src/captions/assets/NotoSansArabic.LICENSE': '@expo-google-fonts/noto-sans-arabic/LICENSE_FONT',
  'src/captions/assets/NotoSansHebrew.ttf':
    '@expo-google-fonts/noto-sans-hebrew/600SemiBold/NotoSansHebrew_600SemiBold.ttf',
  'src/captions/assets/NotoSansHebrew.LICENSE': '@expo-google-fonts/noto-sans-hebrew/LICENSE_FONT',
};

export const lacksAssets = () => !Object.keys(ASSETS).every(existsSync);

export function copyAssets() {
  for (const [path, source] of Object.entries(ASSETS)) {
    mkdirSync(dirname(path), { recursive: true });
    // Written under another name first, so that a running service or test never reads half a file.
    writeFileSync(`${path}.${process.pid}`, readFileSync(`node_modules/${source}`));
    renameSync(`${path}.${process.pid}`, path);
  }
}
