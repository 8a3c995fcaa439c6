# Generated from the declarations in src and routes by `npm run generate`.
openapi: 3.1.0
info:
  title: truesize
  version: 0.1.0
  description: >-
    An HTTP image-resizing service with seamless panoramas, true 16 bits and its own SIMD resampling core.


    Names and values are case-insensitive, and values are trimmed. A boolean is true when it is given with no
    value;

    for any other parameter an empty value means "not given". Parameter order never matters.
  license:
    name: MIT
    identifier: MIT
servers:
  - url: "."
    description: The service that gave this document.
paths:
  /resize:
    get:
      operationId: resize
      summary: Resize and convert an image
      parameters:
        - $ref: "#/components/parameters/url"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/width"
        - $ref: "#/components/parameters/height"
        - $ref: "#/components/parameters/percent"
        - $ref: "#/components/parameters/panorama"
        - $ref: "#/components/parameters/kernel"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/codec"
        - $ref: "#/components/parameters/quality"
        - $ref: "#/components/parameters/bits"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/background"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/shift"
        - $ref: "#/components/parameters/preshrink"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/position"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/page"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/maxBytes"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/thumbnail"
        - $ref: "#/components/parameters/flip"
      responses:
        "200":
          $ref: "#/components/responses/Image"
        "400":
          $ref: "#/components/responses/BadRequest"
        "401":
          $ref: "#/components/responses/Unauthorized"
        "403":
          $ref: "#/components/responses/Forbidden"
        "404":
          $ref: "#/components/responses/NotFound"
        "405":
          $ref: "#/components/responses/MethodNotAllowed"
        "408":
          $ref: "#/components/responses/RequestTimeout"
        "413":
          $ref: "#/components/responses/PayloadTooLarge"
        "415":
          $ref: "#/components/responses/UnsupportedMediaType"
        "422":
          $ref: "#/components/responses/UnprocessableEntity"
        "500":
          $ref: "#/components/responses/InternalServerError"
        "502":
          $ref: "#/components/responses/BadGateway"
        "503":
          $ref: "#/components/responses/ServiceUnavailable"
        "504":
          $ref: "#/components/responses/GatewayTimeout"
    post:
      operationId: resizeUpload
      summary: Resize and convert an image
      parameters:
        - $ref: "#/components/parameters/url"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/width"
        - $ref: "#/components/parameters/height"
        - $ref: "#/components/parameters/percent"
        - $ref: "#/components/parameters/panorama"
        - $ref: "#/components/parameters/kernel"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/codec"
        - $ref: "#/components/parameters/quality"
        - $ref: "#/components/parameters/bits"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/background"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/shift"
        - $ref: "#/components/parameters/preshrink"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/position"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/page"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/maxBytes"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/thumbnail"
        - $ref: "#/components/parameters/flip"
      requestBody:
        description:
          The image as a file part or as the bare body, under any `Content-Type`; or a `url` in a form or
          in JSON. Parameters may also be fields, before or after the file.
        content:
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                overlay:
                  type: string
                  format: binary
                red:
                  type: string
                  format: binary
                green:
                  type: string
                  format: binary
                blue:
                  type: string
                  format: binary
                alpha:
                  type: string
                  format: binary
          application/octet-stream:
            schema:
              type: string
              format: binary
          application/json:
            schema:
              $ref: "#/components/schemas/Fields"
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/Fields"
      responses:
        "200":
          $ref: "#/components/responses/Image"
        "400":
          $ref: "#/components/responses/BadRequest"
        "401":
          $ref: "#/components/responses/Unauthorized"
        "403":
          $ref: "#/components/responses/Forbidden"
        "404":
          $ref: "#/components/responses/NotFound"
        "405":
          $ref: "#/components/responses/MethodNotAllowed"
        "408":
          $ref: "#/components/responses/RequestTimeout"
        "413":
          $ref: "#/components/responses/PayloadTooLarge"
        "415":
          $ref: "#/components/responses/UnsupportedMediaType"
        "422":
          $ref: "#/components/responses/UnprocessableEntity"
        "500":
          $ref: "#/components/responses/InternalServerError"
        "502":
          $ref: "#/components/responses/BadGateway"
        "503":
          $ref: "#/components/responses/ServiceUnavailable"
        "504":
          $ref: "#/components/responses/GatewayTimeout"
  /health:
    get:
      operationId: health
      summary: Say that the process is alive
      responses:
        "200":
          description: Success.
          content:
            application/json:
              schema:
                type: object
                required:
                  - status
                properties:
                  status:
                    type: string
                    enum:
                      - ok
        "405":
          $ref: "#/components/responses/MethodNotAllowed"
  /openapi.yaml:
    get:
      operationId: openapi
      summary: Give this document
      responses:
        "200":
          description: Success.
          content:
            application/yaml:
              schema:
                type: string
        "405":
          $ref: "#/components/responses/MethodNotAllowed"
components:
  parameters:
    url:
      name: url
      in: query
      description: An http or https address to fetch the image from.
      schema:
        type: string
        format: uri
    v:
      name: v
      in: query
      description: "Ignored: a new value gets past caches."
      schema:
        type: string
    width:
      name: width
      in: query
      description:
        Output width in pixels, before rotation. Given alone, the height keeps the source's ratio. Also
        spelled `w`.
      schema:
        type: integer
        minimum: 1
    height:
      name: height
      in: query
      description:
        Output height in pixels, before rotation. Given alone, the width keeps the source's ratio. Also
        spelled `h`.
      schema:
        type: integer
        minimum: 1
    percent:
      name: percent
      in: query
      description:
        "Scales both sides: 200 doubles them, 70.71 halves the pixel count. Not with `width` or `height`.
        Also spelled `pct`."
      schema:
        type: number
        exclusiveMinimum: 0
    panorama:
      name: panorama
      in: query
      description:
        What lies past the edges. `hw` wraps a 360° cylinder, `hwvp` also pinches the poles of a sphere,
        and `auto` reads the GPano tags. It must be hw, hp, vw or vp, one for each axis (such as hwvp), or
        auto or none. Also spelled `p`.
      schema:
        type: string
        examples:
          - hwvp
          - hw
          - vw
          - hp
          - vp
          - hpvw
          - auto
    kernel:
      name: kernel
      in: query
      description:
        The resampling filter. `s` and `sinc` are `lanczos3`; `g` is `gaussian`, which never rings. Also
        spelled `k`.
      schema:
        type: string
        enum:
          - lanczos3
          - gaussian
          - box
          - bilinear
          - bspline
          - bicubic
          - catmullrom
          - lanczos2
          - nearest
          - fine-softest
          - fine-softer
          - fine-soft
          - fine
          - fine-crisp
          - fine-crispest
          - s
          - sinc
          - g
        default: lanczos3
    rotate:
      name: rotate
      in: query
      description: Degrees clockwise, after resizing, rounded down to a multiple of 90. Also spelled `r`.
      schema:
        type: number
        default: 0
    codec:
      name: codec
      in: query
      description:
        The output format, by name or extension. `same` keeps the source's where a browser can show it,
        and is the default on `/image`; `auto` picks from `Accept`. Also spelled `c`, `format`.
      schema:
        type: string
        enum:
          - jpeg
          - png
          - tiff
          - webp
          - avif
          - gif
          - bmp
          - tga
          - sgi
          - psd
          - jp2
          - iff
          - pict
          - pntg
          - raw
          - same
          - auto
          - jpg
          - jpe
          - jfif
          - pngf
          - tif
          - dib
          - bmpf
          - bmpp
          - tpic
          - targa
          - rgb
          - rgba
          - bw
          - .sgi
          - 8bps
          - miff
          - pct
          - pic
          - mac
          - pnt
          - macpaint
        default: jpeg
    quality:
      name: quality
      in: query
      description: For lossy formats. Lossless ones ignore it. Also spelled `q`.
      schema:
        type: integer
        minimum: 1
        maximum: 100
        default: 75
    bits:
      name: bits
      in: query
      description:
        "Bits per pixel: 24 is RGB and 32 RGBA, 48 and 64 the same at 16 bits a sample; 1, 4 and 8 are
        palettes. By default the source's alpha, depth and greyness stay, as far as the format allows. Also
        spelled `b`."
      schema:
        type: integer
        minimum: 1
    metadata:
      name: metadata
      in: query
      description:
        "`all` (or true) carries EXIF, XMP, IPTC and the colour profile, corrected. `safe` carries only
        authorship, copyright, description, GPano and the profile. Also spelled `m`."
      schema:
        type: string
        enum:
          - none
          - all
          - safe
        default: none
    background:
      name: background
      in: query
      description:
        Shows through transparency where the output has no alpha, and fills padding and corners. It must
        be a CSS colour name or 3, 4, 6 or 8 hex digits, such as ff8800. Also spelled `bg`.
      schema:
        type: string
        examples:
          - ff8800
        default: white
    linear:
      name: linear
      in: query
      description: Filters in linear light, so that fine bright detail keeps its brightness.
      schema:
        type: boolean
        default: false
    depth:
      name: depth
      in: query
      description: Significant bits a sample in the output, spread over its full range.
      schema:
        type: integer
        minimum: 1
        maximum: 16
    dither:
      name: dither
      in: query
      description: Applies wherever precision is dropped. `fs` is Floyd–Steinberg.
      schema:
        type: string
        enum:
          - none
          - fs
          - bayer4
          - bayer8
          - bayer16
          - cluster6
          - cluster8
          - cluster16
        default: none
    shift:
      name: shift
      in: query
      description:
        Moves the picture right and down by that many source pixels. With `p=hw` it turns a panorama. It
        must be two numbers, x,y, such as 0.5,0.
      schema:
        type: string
        examples:
          - 0.5,0
    preshrink:
      name: preshrink
      in: query
      description:
        Lets the JPEG decoder do part of a large reduction. It never does with `panorama`, `linear`,
        another `kernel` or 16-bit output.
      schema:
        type: boolean
        default: true
    fit:
      name: fit
      in: query
      description:
        "With both sides: `fill` stretches; `inside` and `outside` keep the ratio; `cover` trims to the
        box; `contain` pads to it with `background`."
      schema:
        type: string
        enum:
          - fill
          - inside
          - outside
          - cover
          - contain
        default: fill
    position:
      name: position
      in: query
      description:
        What `cover` keeps, and where `contain` puts the picture. `attention` finds the most striking
        part. It must be one of center, top, top-right, right, bottom-right, bottom, bottom-left, left,
        top-left, attention, or a focal point as fractions, such as 0.3,0.6.
      schema:
        type: string
        examples:
          - center
          - top
          - top-right
          - right
          - bottom-right
          - bottom
          - bottom-left
          - left
          - top-left
          - attention
          - 0.3,0.6
        default: center
    crop:
      name: crop
      in: query
      description:
        A rectangle in source pixels, taken before resizing. Fractions are allowed. With `p=hw` it may
        cross the seam. It must be x,y,width,height with a width and height above 0, such as 10,20,300,200.
      schema:
        type: string
        examples:
          - 10,20,300,200
    dpr:
      name: dpr
      in: query
      description: Multiplies `width` and `height`.
      schema:
        type: number
        exclusiveMinimum: 0
        maximum: 100
        default: 1
    enlarge:
      name: enlarge
      in: query
      description: Whether a small source may be made larger.
      schema:
        type: boolean
        default: true
    page:
      name: page
      in: query
      description: A page or frame, from 1. Without it, an animation stays animated in GIF and WebP.
      schema:
        type: integer
        minimum: 1
    blur:
      name: blur
      in: query
      description: "Gaussian blur: sigma in output pixels."
      schema:
        type: number
        minimum: 0
        maximum: 1000
    sharpen:
      name: sharpen
      in: query
      description: "Unsharp mask: sigma in output pixels."
      schema:
        type: number
        minimum: 0
        maximum: 1000
    maxBytes:
      name: maxBytes
      in: query
      description: "Picks the highest quality whose file fits: up to `quality` if that is given, and else up to 100."
      schema:
        type: integer
        minimum: 1
    progressive:
      name: progressive
      in: query
      description: Progressive JPEG, or interlaced PNG and GIF.
      schema:
        type: boolean
        default: false
    lossless:
      name: lossless
      in: query
      description: Lossless WebP, AVIF or JPEG 2000.
      schema:
        type: boolean
        default: false
    subsampling:
      name: subsampling
      in: query
      description: Colour resolution. The default is `4:2:0` in JPEG and `4:4:4` in AVIF.
      schema:
        type: string
        enum:
          - "4:2:0"
          - "4:4:4"
          - "420"
          - "444"
    thumbnail:
      name: thumbnail
      in: query
      description: Fits inside a square of that side. Not with `width`, `height` or `percent`.
      schema:
        type: integer
        minimum: 1
    flip:
      name: flip
      in: query
      description: Mirrors left to right (`h`), top to bottom (`v`) or both.
      schema:
        type: string
        enum:
          - h
          - v
          - hv
          - vh
  responses:
    Image:
      description: The image.
      headers:
        X-Image-Width:
          description: The image's width in pixels.
          schema:
            type: string
        X-Image-Height:
          description: The image's height in pixels.
          schema:
            type: string
        X-Metadata-Dropped:
          description:
            "Present when metadata that was asked for could not be carried: a list of `exif`, `xmp`, `iptc`
            and `icc`."
          schema:
            type: string
        X-Content-Type-Options:
          description: Always `nosniff`.
          schema:
            type: string
        Server-Timing:
          description: Milliseconds for `read`, `decode`, `resample` and `encode`.
          schema:
            type: string
      content:
        image/jpeg:
          schema:
            type: string
            format: binary
        image/png:
          schema:
            type: string
            format: binary
        image/tiff:
          schema:
            type: string
            format: binary
        image/webp:
          schema:
            type: string
            format: binary
        image/avif:
          schema:
            type: string
            format: binary
        image/gif:
          schema:
            type: string
            format: binary
        image/bmp:
          schema:
            type: string
            format: binary
        image/x-tga:
          schema:
            type: string
            format: binary
        image/x-sgi:
          schema:
            type: string
            format: binary
        image/vnd.adobe.photoshop:
          schema:
            type: string
            format: binary
        image/jp2:
          schema:
            type: string
            format: binary
        image/x-maya-iff:
          schema:
            type: string
            format: binary
        image/x-pict:
          schema:
            type: string
            format: binary
        image/x-macpaint:
          schema:
            type: string
            format: binary
        application/octet-stream:
          schema:
            type: string
            format: binary
    BadRequest:
      description: |-
        - `bad_request`: The request itself is malformed.
        - `invalid_parameter`: A parameter's value is wrong.
        - `unknown_parameter`: A parameter does not exist.
        - `missing_image`: There is no image.
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    Unauthorized:
      description: "- `unauthorized`: A key or signature is needed, or the key is wrong."
      headers:
        WWW-Authenticate:
          description: Always `Bearer`.
          schema:
            type: string
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    Forbidden:
      description: |-
        - `invalid_signature`: The signature is wrong.
        - `expired`: The URL has expired.
        - `forbidden_source`: The source may not be read.
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    NotFound:
      description: "- `not_found`: There is no such source or route."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    MethodNotAllowed:
      description: "- `method_not_allowed`: The route does not take this method."
      headers:
        Allow:
          description: The methods that the route takes.
          schema:
            type: string
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    RequestTimeout:
      description: "- `request_timeout`: The request took too long to arrive."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    PayloadTooLarge:
      description: |-
        - `too_many_bytes`: An upload or a source is past the byte limit.
        - `too_many_pixels`: The source or the output is past the pixel limit.
        - `too_many_frames`: The animation is past the frame limit.
        - `too_costly`: The job would need too much memory or time.
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    UnsupportedMediaType:
      description: "- `unknown_format`: The data is not in a known image format."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    UnprocessableEntity:
      description: |-
        - `damaged_image`: The file is damaged or cut short.
        - `unsupported_content`: The file is sound, but holds something that cannot be drawn.
        - `max_bytes_unreachable`: No quality fits in `maxBytes`.
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    InternalServerError:
      description: "- `internal`: A fault in truesize. The log has the cause."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    BadGateway:
      description: "- `source_failed`: The source server failed."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    ServiceUnavailable:
      description: |-
        - `queue_full`: The service is busy. `Retry-After` says when to try again.
        - `job_timeout`: The job ran past its time limit.
      headers:
        Retry-After:
          description: Seconds to wait, when the queue is full.
          schema:
            type: integer
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    GatewayTimeout:
      description: "- `source_timeout`: The source server took too long."
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
  schemas:
    Fields:
      type: object
      description: Any of the parameters, by name.
      properties:
        url:
          type: string
          format: uri
      additionalProperties: true
    Problem:
      type: object
      description: An error, as RFC 9457 describes.
      required:
        - type
        - title
        - status
        - code
        - detail
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
        code:
          type: string
          description: Stable, for programs.
          enum:
            - bad_request
            - invalid_parameter
            - unknown_parameter
            - missing_image
            - unauthorized
            - invalid_signature
            - expired
            - forbidden_source
            - not_found
            - method_not_allowed
            - request_timeout
            - too_many_bytes
            - too_many_pixels
            - too_many_frames
            - too_costly
            - unknown_format
            - damaged_image
            - unsupported_content
            - max_bytes_unreachable
            - internal
            - source_failed
            - queue_full
            - job_timeout
            - source_timeout
        detail:
          type: string
          description: The cause and the accepted values, for people.
