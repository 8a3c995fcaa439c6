/*
 * Runs one FreeImage call: driver INPUT OUTPUT.png COMMAND [ARGUMENT...]
 * `histogram` prints its counts as JSON instead of saving, and `allocate` ignores the input.
 */
#include <FreeImage.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char **arguments;

static int is(const char *command) { return strcmp(arguments[0], command) == 0; }
static double number(int place) { return atof(arguments[place]); }
static FIBITMAP *load(const char *path) { return FreeImage_Load(FreeImage_GetFileType(path, 0), path, PNG_IGNOREGAMMA); }

static int print_histogram(FIBITMAP *image, int channel) {
  DWORD counts[256];
  if (!FreeImage_GetHistogram(image, counts, channel)) return 1;
  for (int level = 0; level < 256; level++) printf("%c%u", level ? ',' : '[', counts[level]);
  puts("]");
  return 0;
}

static BOOL apply_curve(FIBITMAP *image) {
  BYTE table[256];
  for (int level = 0; level < 256; level++) table[level] = number(2 + level);
  return FreeImage_AdjustCurve(image, table, number(1));
}

/* Arguments: bits, red, green, blue, and an index. A red of -1 gives the index alone. */
static FIBITMAP *allocate(void) {
  int by_index = number(2) < 0;
  RGBQUAD colour = {.rgbRed = by_index ? 0 : number(2), .rgbGreen = number(3), .rgbBlue = number(4), .rgbReserved = number(5)};
  return FreeImage_AllocateEx(8, 4, number(1), &colour, by_index ? FI_COLOR_ALPHA_IS_INDEX : 0, NULL, 0, 0, 0);
}

static BOOL change_in_place(FIBITMAP *image) {
  if (is("gamma")) return FreeImage_AdjustGamma(image, number(1));
  if (is("brightness")) return FreeImage_AdjustBrightness(image, number(1));
  if (is("contrast")) return FreeImage_AdjustContrast(image, number(1));
  if (is("invert")) return FreeImage_Invert(image);
  if (is("adjust")) return FreeImage_AdjustColors(image, number(1), number(2), number(3), number(4));
  if (is("curve")) return apply_curve(image);
  if (is("set-channel")) return FreeImage_SetChannel(image, load(arguments[1]), number(2));
  if (is("paste")) return FreeImage_Paste(image, load(arguments[1]), number(2), number(3), number(4));
  return FALSE;
}

static FIBITMAP *run(FIBITMAP *image) {
  if (is("allocate")) return allocate();
  if (is("grey")) return FreeImage_ConvertToGreyscale(image);
  if (is("get-channel")) return FreeImage_GetChannel(image, number(1));
  if (is("threshold")) return FreeImage_Threshold(image, number(1));
  if (is("dither")) return FreeImage_Dither(image, number(1));
  if (is("quantize")) return FreeImage_ColorQuantizeEx(image, number(1), number(2), 0, NULL);
  if (is("555")) return FreeImage_ConvertTo24Bits(FreeImage_ConvertTo16Bits555(image));
  if (is("565")) return FreeImage_ConvertTo24Bits(FreeImage_ConvertTo16Bits565(image));
  if (is("rotate")) return FreeImage_Rotate(image, number(1), NULL);
  if (is("rotate-ex")) return FreeImage_RotateEx(image, number(1), number(2), number(3), number(4), number(5), number(6));
  if (is("drago")) return FreeImage_TmoDrago03(image, 2.2, 0);
  if (is("rescale")) return FreeImage_Rescale(image, number(1), number(2), number(3));
  return change_in_place(image) ? image : NULL;
}

int main(int argc, char **argv) {
  if (argc < 4) return 2;
  arguments = argv + 3;
  FIBITMAP *image = load(argv[1]);
  if (is("histogram")) return print_histogram(image, number(1));
  FIBITMAP *result = run(image);
  return result && FreeImage_Save(FIF_PNG, result, argv[2], PNG_Z_BEST_SPEED) ? 0 : 1;
}
