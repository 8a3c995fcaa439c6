# Generated from the declarations in src and routes by `npm run generate`.
openapi: 3.1.0
info:
  title: truesize
  version: 0.5.0
  description: >-
    An HTTP image-resizing service with seamless panoramas, true 16 bits and its own SIMD resampling core.


    Names and keywords are case-insensitive, unlike paths and URLs. Values are trimmed. A boolean is true when
    it is given

    with no value; for any other parameter an empty value means "not given". Parameter order never matters.
    Every GET also answers HEAD.
  license:
    name: MIT
    identifier: MIT
servers:
  - url: "."
    description: The service that gave this document.
tags:
  - name: Images
    description: Once any key is set, these need a bearer key or a signature.
  - name: Service
    description: These never need a key.
paths:
  /resize:
    get:
      operationId: resize
      tags:
        - Images
      summary: Resize and convert an image
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/url"
        - $ref: "#/components/parameters/path"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/width"
        - $ref: "#/components/parameters/height"
        - $ref: "#/components/parameters/percent"
        - $ref: "#/components/parameters/thumbnail"
        - $ref: "#/components/parameters/ratio"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/position"
        - $ref: "#/components/parameters/faceZoom"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/padding"
        - $ref: "#/components/parameters/radius"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/codec"
        - $ref: "#/components/parameters/quality"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/bits"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/maxBytes"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/hdr"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/panorama"
        - $ref: "#/components/parameters/shift"
        - $ref: "#/components/parameters/view"
        - $ref: "#/components/parameters/face"
        - $ref: "#/components/parameters/recenter"
        - $ref: "#/components/parameters/level"
        - $ref: "#/components/parameters/kernel"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/preshrink"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/angle"
        - $ref: "#/components/parameters/pivot"
        - $ref: "#/components/parameters/translate"
        - $ref: "#/components/parameters/corners"
        - $ref: "#/components/parameters/background"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/curveChannel"
        - $ref: "#/components/parameters/channel"
        - $ref: "#/components/parameters/grey"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/quantizer"
        - $ref: "#/components/parameters/palette"
        - $ref: "#/components/parameters/paint"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/tonemap"
        - $ref: "#/components/parameters/overlay"
        - $ref: "#/components/parameters/overlayAt"
        - $ref: "#/components/parameters/overlayWidth"
        - $ref: "#/components/parameters/overlayMargin"
        - $ref: "#/components/parameters/overlayOpacity"
        - $ref: "#/components/parameters/text"
        - $ref: "#/components/parameters/textSize"
        - $ref: "#/components/parameters/textColor"
        - $ref: "#/components/parameters/textBackground"
        - $ref: "#/components/parameters/textAt"
        - $ref: "#/components/parameters/textMargin"
        - $ref: "#/components/parameters/textFont"
        - $ref: "#/components/parameters/page"
        - $ref: "#/components/parameters/raw"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/filename"
        - $ref: "#/components/parameters/download"
        - $ref: "#/components/parameters/If-None-Match"
      responses:
        "200":
          $ref: "#/components/responses/Image"
        "304":
          $ref: "#/components/responses/NotModified"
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
        "412":
          $ref: "#/components/responses/PreconditionFailed"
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
      tags:
        - Images
      summary: Resize and convert an image, from an upload
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/url"
        - $ref: "#/components/parameters/path"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/width"
        - $ref: "#/components/parameters/height"
        - $ref: "#/components/parameters/percent"
        - $ref: "#/components/parameters/thumbnail"
        - $ref: "#/components/parameters/ratio"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/position"
        - $ref: "#/components/parameters/faceZoom"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/padding"
        - $ref: "#/components/parameters/radius"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/codec"
        - $ref: "#/components/parameters/quality"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/bits"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/maxBytes"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/hdr"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/panorama"
        - $ref: "#/components/parameters/shift"
        - $ref: "#/components/parameters/view"
        - $ref: "#/components/parameters/face"
        - $ref: "#/components/parameters/recenter"
        - $ref: "#/components/parameters/level"
        - $ref: "#/components/parameters/kernel"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/preshrink"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/angle"
        - $ref: "#/components/parameters/pivot"
        - $ref: "#/components/parameters/translate"
        - $ref: "#/components/parameters/corners"
        - $ref: "#/components/parameters/background"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/curveChannel"
        - $ref: "#/components/parameters/channel"
        - $ref: "#/components/parameters/grey"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/quantizer"
        - $ref: "#/components/parameters/palette"
        - $ref: "#/components/parameters/paint"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/tonemap"
        - $ref: "#/components/parameters/overlay"
        - $ref: "#/components/parameters/overlayAt"
        - $ref: "#/components/parameters/overlayWidth"
        - $ref: "#/components/parameters/overlayMargin"
        - $ref: "#/components/parameters/overlayOpacity"
        - $ref: "#/components/parameters/text"
        - $ref: "#/components/parameters/textSize"
        - $ref: "#/components/parameters/textColor"
        - $ref: "#/components/parameters/textBackground"
        - $ref: "#/components/parameters/textAt"
        - $ref: "#/components/parameters/textMargin"
        - $ref: "#/components/parameters/textFont"
        - $ref: "#/components/parameters/page"
        - $ref: "#/components/parameters/raw"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/filename"
        - $ref: "#/components/parameters/download"
      requestBody:
        description: The image as a file part or as the bare body, under any `Content-Type`; or a `url` in a form or
          in JSON. Parameters may also be fields, before or after the file.
        content:
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                  description: The image.
                overlay:
                  type: string
                  format: binary
                  description: An image to paste over the result.
                red:
                  type: string
                  format: binary
                  description: A grey image that becomes the red channel.
                green:
                  type: string
                  format: binary
                  description: A grey image that becomes the green channel.
                blue:
                  type: string
                  format: binary
                  description: A grey image that becomes the blue channel.
                alpha:
                  type: string
                  format: binary
                  description: A grey image that becomes the alpha channel.
          application/octet-stream:
            schema:
              type: string
              format: binary
          application/json:
            schema:
              $ref: "#/components/schemas/Fields"
            example:
              url: https://example.com/photo.jpg
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/Fields"
            example:
              url: https://example.com/photo.jpg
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
        "412":
          $ref: "#/components/responses/PreconditionFailed"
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
    head:
      operationId: resizeHeaders
      tags:
        - Images
      summary: Resize and convert an image, giving only the headers
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/url"
        - $ref: "#/components/parameters/path"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/width"
        - $ref: "#/components/parameters/height"
        - $ref: "#/components/parameters/percent"
        - $ref: "#/components/parameters/thumbnail"
        - $ref: "#/components/parameters/ratio"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/position"
        - $ref: "#/components/parameters/faceZoom"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/padding"
        - $ref: "#/components/parameters/radius"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/codec"
        - $ref: "#/components/parameters/quality"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/bits"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/maxBytes"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/hdr"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/panorama"
        - $ref: "#/components/parameters/shift"
        - $ref: "#/components/parameters/view"
        - $ref: "#/components/parameters/face"
        - $ref: "#/components/parameters/recenter"
        - $ref: "#/components/parameters/level"
        - $ref: "#/components/parameters/kernel"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/preshrink"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/angle"
        - $ref: "#/components/parameters/pivot"
        - $ref: "#/components/parameters/translate"
        - $ref: "#/components/parameters/corners"
        - $ref: "#/components/parameters/background"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/curveChannel"
        - $ref: "#/components/parameters/channel"
        - $ref: "#/components/parameters/grey"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/quantizer"
        - $ref: "#/components/parameters/palette"
        - $ref: "#/components/parameters/paint"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/tonemap"
        - $ref: "#/components/parameters/overlay"
        - $ref: "#/components/parameters/overlayAt"
        - $ref: "#/components/parameters/overlayWidth"
        - $ref: "#/components/parameters/overlayMargin"
        - $ref: "#/components/parameters/overlayOpacity"
        - $ref: "#/components/parameters/text"
        - $ref: "#/components/parameters/textSize"
        - $ref: "#/components/parameters/textColor"
        - $ref: "#/components/parameters/textBackground"
        - $ref: "#/components/parameters/textAt"
        - $ref: "#/components/parameters/textMargin"
        - $ref: "#/components/parameters/textFont"
        - $ref: "#/components/parameters/page"
        - $ref: "#/components/parameters/raw"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/filename"
        - $ref: "#/components/parameters/download"
        - $ref: "#/components/parameters/If-None-Match"
      responses:
        "200":
          description: The image's headers.
          headers:
            X-Image-Width:
              $ref: "#/components/headers/X-Image-Width"
            X-Image-Height:
              $ref: "#/components/headers/X-Image-Height"
            X-Image-Quality:
              $ref: "#/components/headers/X-Image-Quality"
            X-Fallback-Image:
              $ref: "#/components/headers/X-Fallback-Image"
            X-Warning:
              $ref: "#/components/headers/X-Warning"
            X-Metadata-Dropped:
              $ref: "#/components/headers/X-Metadata-Dropped"
            X-Raw-Format:
              $ref: "#/components/headers/X-Raw-Format"
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            Content-Security-Policy:
              $ref: "#/components/headers/Content-Security-Policy"
            Server-Timing:
              $ref: "#/components/headers/Server-Timing"
            Content-Disposition:
              $ref: "#/components/headers/Content-Disposition"
            Cache-Control:
              $ref: "#/components/headers/Cache-Control"
            ETag:
              $ref: "#/components/headers/ETag"
            Vary:
              $ref: "#/components/headers/Vary"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
        "304":
          $ref: "#/components/responses/NotModified"
        4XX:
          description: As for GET, with no body.
        5XX:
          description: As for GET, with no body.
  /variants:
    get:
      operationId: variants
      tags:
        - Images
      summary: Make several outputs and their placeholders from one image
      description: The other parameters apply to every variant, under its own. The reply is a form whose first part
        is the JSON text `manifest`, and whose files have their variants' names; or a ZIP of the files and
        `manifest.json`.
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/url"
        - $ref: "#/components/parameters/path"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/variant"
        - $ref: "#/components/parameters/widths"
        - $ref: "#/components/parameters/codecs"
        - $ref: "#/components/parameters/as"
        - $ref: "#/components/parameters/width"
        - $ref: "#/components/parameters/height"
        - $ref: "#/components/parameters/percent"
        - $ref: "#/components/parameters/thumbnail"
        - $ref: "#/components/parameters/ratio"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/position"
        - $ref: "#/components/parameters/faceZoom"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/padding"
        - $ref: "#/components/parameters/radius"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/codec"
        - $ref: "#/components/parameters/quality"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/bits"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/maxBytes"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/hdr"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/panorama"
        - $ref: "#/components/parameters/shift"
        - $ref: "#/components/parameters/view"
        - $ref: "#/components/parameters/face"
        - $ref: "#/components/parameters/recenter"
        - $ref: "#/components/parameters/level"
        - $ref: "#/components/parameters/kernel"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/preshrink"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/angle"
        - $ref: "#/components/parameters/pivot"
        - $ref: "#/components/parameters/translate"
        - $ref: "#/components/parameters/corners"
        - $ref: "#/components/parameters/background"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/curveChannel"
        - $ref: "#/components/parameters/channel"
        - $ref: "#/components/parameters/grey"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/quantizer"
        - $ref: "#/components/parameters/palette"
        - $ref: "#/components/parameters/paint"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/tonemap"
        - $ref: "#/components/parameters/overlay"
        - $ref: "#/components/parameters/overlayAt"
        - $ref: "#/components/parameters/overlayWidth"
        - $ref: "#/components/parameters/overlayMargin"
        - $ref: "#/components/parameters/overlayOpacity"
        - $ref: "#/components/parameters/text"
        - $ref: "#/components/parameters/textSize"
        - $ref: "#/components/parameters/textColor"
        - $ref: "#/components/parameters/textBackground"
        - $ref: "#/components/parameters/textAt"
        - $ref: "#/components/parameters/textMargin"
        - $ref: "#/components/parameters/textFont"
        - $ref: "#/components/parameters/page"
        - $ref: "#/components/parameters/raw"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/filename"
        - $ref: "#/components/parameters/download"
      responses:
        "200":
          description: Success.
          headers:
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
            Cache-Control:
              description: "`no-store` or `no-cache`, so that no stale copy is used."
              schema:
                type: string
            Vary:
              description: Has `Accept` where that picks the form of the reply.
              schema:
                type: string
          content:
            multipart/form-data:
              schema:
                type: object
                required:
                  - manifest
                properties:
                  manifest:
                    type: string
                additionalProperties:
                  type: string
                  format: binary
            application/zip:
              schema:
                type: string
                format: binary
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
        "412":
          $ref: "#/components/responses/PreconditionFailed"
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
      operationId: variantsUpload
      tags:
        - Images
      summary: Make several outputs and their placeholders from one image, from an upload
      description: The other parameters apply to every variant, under its own. The reply is a form whose first part
        is the JSON text `manifest`, and whose files have their variants' names; or a ZIP of the files and
        `manifest.json`.
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/url"
        - $ref: "#/components/parameters/path"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/variant"
        - $ref: "#/components/parameters/widths"
        - $ref: "#/components/parameters/codecs"
        - $ref: "#/components/parameters/as"
        - $ref: "#/components/parameters/width"
        - $ref: "#/components/parameters/height"
        - $ref: "#/components/parameters/percent"
        - $ref: "#/components/parameters/thumbnail"
        - $ref: "#/components/parameters/ratio"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/position"
        - $ref: "#/components/parameters/faceZoom"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/padding"
        - $ref: "#/components/parameters/radius"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/codec"
        - $ref: "#/components/parameters/quality"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/bits"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/maxBytes"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/hdr"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/panorama"
        - $ref: "#/components/parameters/shift"
        - $ref: "#/components/parameters/view"
        - $ref: "#/components/parameters/face"
        - $ref: "#/components/parameters/recenter"
        - $ref: "#/components/parameters/level"
        - $ref: "#/components/parameters/kernel"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/preshrink"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/angle"
        - $ref: "#/components/parameters/pivot"
        - $ref: "#/components/parameters/translate"
        - $ref: "#/components/parameters/corners"
        - $ref: "#/components/parameters/background"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/curveChannel"
        - $ref: "#/components/parameters/channel"
        - $ref: "#/components/parameters/grey"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/quantizer"
        - $ref: "#/components/parameters/palette"
        - $ref: "#/components/parameters/paint"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/tonemap"
        - $ref: "#/components/parameters/overlay"
        - $ref: "#/components/parameters/overlayAt"
        - $ref: "#/components/parameters/overlayWidth"
        - $ref: "#/components/parameters/overlayMargin"
        - $ref: "#/components/parameters/overlayOpacity"
        - $ref: "#/components/parameters/text"
        - $ref: "#/components/parameters/textSize"
        - $ref: "#/components/parameters/textColor"
        - $ref: "#/components/parameters/textBackground"
        - $ref: "#/components/parameters/textAt"
        - $ref: "#/components/parameters/textMargin"
        - $ref: "#/components/parameters/textFont"
        - $ref: "#/components/parameters/page"
        - $ref: "#/components/parameters/raw"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/filename"
        - $ref: "#/components/parameters/download"
      requestBody:
        description: The image as a file part or as the bare body, under any `Content-Type`; or a `url` in a form or
          in JSON. Parameters may also be fields, before or after the file.
        content:
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                  description: The image.
                overlay:
                  type: string
                  format: binary
                  description: An image to paste over the result.
                red:
                  type: string
                  format: binary
                  description: A grey image that becomes the red channel.
                green:
                  type: string
                  format: binary
                  description: A grey image that becomes the green channel.
                blue:
                  type: string
                  format: binary
                  description: A grey image that becomes the blue channel.
                alpha:
                  type: string
                  format: binary
                  description: A grey image that becomes the alpha channel.
          application/octet-stream:
            schema:
              type: string
              format: binary
          application/json:
            schema:
              $ref: "#/components/schemas/Fields"
            example:
              url: https://example.com/photo.jpg
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/Fields"
            example:
              url: https://example.com/photo.jpg
      responses:
        "200":
          description: Success.
          headers:
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
            Cache-Control:
              description: "`no-store` or `no-cache`, so that no stale copy is used."
              schema:
                type: string
            Vary:
              description: Has `Accept` where that picks the form of the reply.
              schema:
                type: string
          content:
            multipart/form-data:
              schema:
                type: object
                required:
                  - manifest
                properties:
                  manifest:
                    type: string
                additionalProperties:
                  type: string
                  format: binary
            application/zip:
              schema:
                type: string
                format: binary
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
        "412":
          $ref: "#/components/responses/PreconditionFailed"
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
  /image/{path}:
    get:
      operationId: image
      tags:
        - Images
      summary: Resize and convert an image from the origin
      security:
        - {}
        - apiKey: []
      parameters:
        - name: path
          in: path
          required: true
          description: The image's path in the configured origin. It may have slashes, and is decoded once.
          schema:
            type: string
        - $ref: "#/components/parameters/width"
        - $ref: "#/components/parameters/height"
        - $ref: "#/components/parameters/percent"
        - $ref: "#/components/parameters/thumbnail"
        - $ref: "#/components/parameters/ratio"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/position"
        - $ref: "#/components/parameters/faceZoom"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/padding"
        - $ref: "#/components/parameters/radius"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/image.codec"
        - $ref: "#/components/parameters/quality"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/bits"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/maxBytes"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/hdr"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/panorama"
        - $ref: "#/components/parameters/shift"
        - $ref: "#/components/parameters/view"
        - $ref: "#/components/parameters/face"
        - $ref: "#/components/parameters/recenter"
        - $ref: "#/components/parameters/level"
        - $ref: "#/components/parameters/kernel"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/preshrink"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/angle"
        - $ref: "#/components/parameters/pivot"
        - $ref: "#/components/parameters/translate"
        - $ref: "#/components/parameters/corners"
        - $ref: "#/components/parameters/background"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/curveChannel"
        - $ref: "#/components/parameters/channel"
        - $ref: "#/components/parameters/grey"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/quantizer"
        - $ref: "#/components/parameters/palette"
        - $ref: "#/components/parameters/paint"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/tonemap"
        - $ref: "#/components/parameters/overlay"
        - $ref: "#/components/parameters/overlayAt"
        - $ref: "#/components/parameters/overlayWidth"
        - $ref: "#/components/parameters/overlayMargin"
        - $ref: "#/components/parameters/overlayOpacity"
        - $ref: "#/components/parameters/text"
        - $ref: "#/components/parameters/textSize"
        - $ref: "#/components/parameters/textColor"
        - $ref: "#/components/parameters/textBackground"
        - $ref: "#/components/parameters/textAt"
        - $ref: "#/components/parameters/textMargin"
        - $ref: "#/components/parameters/textFont"
        - $ref: "#/components/parameters/page"
        - $ref: "#/components/parameters/raw"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/filename"
        - $ref: "#/components/parameters/download"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/If-None-Match"
      responses:
        "200":
          $ref: "#/components/responses/Image"
        "304":
          $ref: "#/components/responses/NotModified"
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
        "412":
          $ref: "#/components/responses/PreconditionFailed"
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
    head:
      operationId: imageHeaders
      tags:
        - Images
      summary: Resize and convert an image from the origin, giving only the headers
      security:
        - {}
        - apiKey: []
      parameters:
        - name: path
          in: path
          required: true
          description: The image's path in the configured origin. It may have slashes, and is decoded once.
          schema:
            type: string
        - $ref: "#/components/parameters/width"
        - $ref: "#/components/parameters/height"
        - $ref: "#/components/parameters/percent"
        - $ref: "#/components/parameters/thumbnail"
        - $ref: "#/components/parameters/ratio"
        - $ref: "#/components/parameters/fit"
        - $ref: "#/components/parameters/position"
        - $ref: "#/components/parameters/faceZoom"
        - $ref: "#/components/parameters/crop"
        - $ref: "#/components/parameters/trim"
        - $ref: "#/components/parameters/padding"
        - $ref: "#/components/parameters/radius"
        - $ref: "#/components/parameters/dpr"
        - $ref: "#/components/parameters/enlarge"
        - $ref: "#/components/parameters/image.codec"
        - $ref: "#/components/parameters/quality"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/bits"
        - $ref: "#/components/parameters/metadata"
        - $ref: "#/components/parameters/colorspace"
        - $ref: "#/components/parameters/copyright"
        - $ref: "#/components/parameters/author"
        - $ref: "#/components/parameters/maxBytes"
        - $ref: "#/components/parameters/progressive"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/ascii"
        - $ref: "#/components/parameters/hdr"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/panorama"
        - $ref: "#/components/parameters/shift"
        - $ref: "#/components/parameters/view"
        - $ref: "#/components/parameters/face"
        - $ref: "#/components/parameters/recenter"
        - $ref: "#/components/parameters/level"
        - $ref: "#/components/parameters/kernel"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/preshrink"
        - $ref: "#/components/parameters/blur"
        - $ref: "#/components/parameters/sharpen"
        - $ref: "#/components/parameters/pixelate"
        - $ref: "#/components/parameters/rotate"
        - $ref: "#/components/parameters/flip"
        - $ref: "#/components/parameters/angle"
        - $ref: "#/components/parameters/pivot"
        - $ref: "#/components/parameters/translate"
        - $ref: "#/components/parameters/corners"
        - $ref: "#/components/parameters/background"
        - $ref: "#/components/parameters/contrast"
        - $ref: "#/components/parameters/brightness"
        - $ref: "#/components/parameters/gamma"
        - $ref: "#/components/parameters/saturation"
        - $ref: "#/components/parameters/invert"
        - $ref: "#/components/parameters/curve"
        - $ref: "#/components/parameters/curveChannel"
        - $ref: "#/components/parameters/channel"
        - $ref: "#/components/parameters/grey"
        - $ref: "#/components/parameters/threshold"
        - $ref: "#/components/parameters/colors"
        - $ref: "#/components/parameters/quantizer"
        - $ref: "#/components/parameters/palette"
        - $ref: "#/components/parameters/paint"
        - $ref: "#/components/parameters/depth"
        - $ref: "#/components/parameters/dither"
        - $ref: "#/components/parameters/tonemap"
        - $ref: "#/components/parameters/overlay"
        - $ref: "#/components/parameters/overlayAt"
        - $ref: "#/components/parameters/overlayWidth"
        - $ref: "#/components/parameters/overlayMargin"
        - $ref: "#/components/parameters/overlayOpacity"
        - $ref: "#/components/parameters/text"
        - $ref: "#/components/parameters/textSize"
        - $ref: "#/components/parameters/textColor"
        - $ref: "#/components/parameters/textBackground"
        - $ref: "#/components/parameters/textAt"
        - $ref: "#/components/parameters/textMargin"
        - $ref: "#/components/parameters/textFont"
        - $ref: "#/components/parameters/page"
        - $ref: "#/components/parameters/raw"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/filename"
        - $ref: "#/components/parameters/download"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/If-None-Match"
      responses:
        "200":
          description: The image's headers.
          headers:
            X-Image-Width:
              $ref: "#/components/headers/X-Image-Width"
            X-Image-Height:
              $ref: "#/components/headers/X-Image-Height"
            X-Image-Quality:
              $ref: "#/components/headers/X-Image-Quality"
            X-Fallback-Image:
              $ref: "#/components/headers/X-Fallback-Image"
            X-Warning:
              $ref: "#/components/headers/X-Warning"
            X-Metadata-Dropped:
              $ref: "#/components/headers/X-Metadata-Dropped"
            X-Raw-Format:
              $ref: "#/components/headers/X-Raw-Format"
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            Content-Security-Policy:
              $ref: "#/components/headers/Content-Security-Policy"
            Server-Timing:
              $ref: "#/components/headers/Server-Timing"
            Content-Disposition:
              $ref: "#/components/headers/Content-Disposition"
            Cache-Control:
              $ref: "#/components/headers/Cache-Control"
            ETag:
              $ref: "#/components/headers/ETag"
            Vary:
              $ref: "#/components/headers/Vary"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
        "304":
          $ref: "#/components/responses/NotModified"
        4XX:
          description: As for GET, with no body.
        5XX:
          description: As for GET, with no body.
    delete:
      operationId: purge
      tags:
        - Images
      summary: Forget a source, and every result made from it
      description: It always needs a bearer key. Nothing in the origin is changed. With a query, the source that has
        that query is forgotten too.
      security:
        - apiKey: []
      parameters:
        - name: path
          in: path
          required: true
          description: The image's path in the configured origin. It may have slashes, and is decoded once.
          schema:
            type: string
      responses:
        "204":
          description: Done.
          headers:
            Cache-Control:
              $ref: "#/components/headers/Cache-Control"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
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
        "412":
          $ref: "#/components/responses/PreconditionFailed"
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
  /tiles/{path}/{file}:
    get:
      operationId: tiles
      tags:
        - Images
      summary: Give a cube tile of a sphere, or a viewer's configuration for all of them
      description: A signature of any of the configurations, or of `/tiles/{path}`, covers all of the sphere's files.
      security:
        - {}
        - apiKey: []
      parameters:
        - name: path
          in: path
          required: true
          description: A sphere's path in the configured origin.
          schema:
            type: string
        - name: file
          in: path
          required: true
          description: "A viewer's configuration (`pannellum.json`, `marzipano.json`, `photo-sphere-viewer.json`), or a
            tile, such as `2/f0_1.jpg`: its level, face, row and column."
          schema:
            type: string
        - $ref: "#/components/parameters/tiles.codec"
        - $ref: "#/components/parameters/quality"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/level"
        - $ref: "#/components/parameters/recenter"
        - $ref: "#/components/parameters/background"
        - $ref: "#/components/parameters/kernel"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/tonemap"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/If-None-Match"
      responses:
        "200":
          description: The image.
          headers:
            X-Image-Width:
              $ref: "#/components/headers/X-Image-Width"
            X-Image-Height:
              $ref: "#/components/headers/X-Image-Height"
            X-Image-Quality:
              $ref: "#/components/headers/X-Image-Quality"
            X-Fallback-Image:
              $ref: "#/components/headers/X-Fallback-Image"
            X-Warning:
              $ref: "#/components/headers/X-Warning"
            X-Metadata-Dropped:
              $ref: "#/components/headers/X-Metadata-Dropped"
            X-Raw-Format:
              $ref: "#/components/headers/X-Raw-Format"
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            Content-Security-Policy:
              $ref: "#/components/headers/Content-Security-Policy"
            Server-Timing:
              $ref: "#/components/headers/Server-Timing"
            Content-Disposition:
              $ref: "#/components/headers/Content-Disposition"
            Cache-Control:
              $ref: "#/components/headers/Cache-Control"
            ETag:
              $ref: "#/components/headers/ETag"
            Vary:
              $ref: "#/components/headers/Vary"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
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
            image/x-portable-bitmap:
              schema:
                type: string
                format: binary
            image/x-portable-greymap:
              schema:
                type: string
                format: binary
            image/x-portable-pixmap:
              schema:
                type: string
                format: binary
            image/x-portable-anymap:
              schema:
                type: string
                format: binary
            image/x-portable-arbitrarymap:
              schema:
                type: string
                format: binary
            image/x-portable-floatmap:
              schema:
                type: string
                format: binary
            image/jxl:
              schema:
                type: string
                format: binary
            image/vnd.radiance:
              schema:
                type: string
                format: binary
            image/x-exr:
              schema:
                type: string
                format: binary
            image/x-icon:
              schema:
                type: string
                format: binary
            application/octet-stream:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: object
                additionalProperties: true
        "304":
          $ref: "#/components/responses/NotModified"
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
        "412":
          $ref: "#/components/responses/PreconditionFailed"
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
    head:
      operationId: tilesHeaders
      tags:
        - Images
      summary: Give a cube tile of a sphere, or a viewer's configuration for all of them, giving only the headers
      description: A signature of any of the configurations, or of `/tiles/{path}`, covers all of the sphere's files.
      security:
        - {}
        - apiKey: []
      parameters:
        - name: path
          in: path
          required: true
          description: A sphere's path in the configured origin.
          schema:
            type: string
        - name: file
          in: path
          required: true
          description: "A viewer's configuration (`pannellum.json`, `marzipano.json`, `photo-sphere-viewer.json`), or a
            tile, such as `2/f0_1.jpg`: its level, face, row and column."
          schema:
            type: string
        - $ref: "#/components/parameters/tiles.codec"
        - $ref: "#/components/parameters/quality"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/subsampling"
        - $ref: "#/components/parameters/level"
        - $ref: "#/components/parameters/recenter"
        - $ref: "#/components/parameters/background"
        - $ref: "#/components/parameters/kernel"
        - $ref: "#/components/parameters/linear"
        - $ref: "#/components/parameters/tonemap"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/If-None-Match"
      responses:
        "200":
          description: The image's headers.
          headers:
            X-Image-Width:
              $ref: "#/components/headers/X-Image-Width"
            X-Image-Height:
              $ref: "#/components/headers/X-Image-Height"
            X-Image-Quality:
              $ref: "#/components/headers/X-Image-Quality"
            X-Fallback-Image:
              $ref: "#/components/headers/X-Fallback-Image"
            X-Warning:
              $ref: "#/components/headers/X-Warning"
            X-Metadata-Dropped:
              $ref: "#/components/headers/X-Metadata-Dropped"
            X-Raw-Format:
              $ref: "#/components/headers/X-Raw-Format"
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            Content-Security-Policy:
              $ref: "#/components/headers/Content-Security-Policy"
            Server-Timing:
              $ref: "#/components/headers/Server-Timing"
            Content-Disposition:
              $ref: "#/components/headers/Content-Disposition"
            Cache-Control:
              $ref: "#/components/headers/Cache-Control"
            ETag:
              $ref: "#/components/headers/ETag"
            Vary:
              $ref: "#/components/headers/Vary"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
        "304":
          $ref: "#/components/responses/NotModified"
        4XX:
          description: As for GET, with no body.
        5XX:
          description: As for GET, with no body.
  /imgproxy/{signature}/{options}/{source}:
    get:
      operationId: imgproxy
      tags:
        - Images
      summary: Resize and convert an image, by imgproxy's URL grammar
      description: A source is an http or https URL, `s3://` and an object, or `local:///` and a path in the origin.
      security:
        - {}
        - apiKey: []
      parameters:
        - name: signature
          in: path
          required: true
          description: imgproxy's signature of the rest of the path. Anything will do while `IMGPROXY_KEY` is not set.
          schema:
            type: string
        - name: options
          in: path
          required: true
          description: Any number of `name:argument:…` segments, such as `rs:fill:300:200/q:70`.
          schema:
            type: string
        - name: source
          in: path
          required: true
          description: "`plain/`, a URL and an optional `@format`; or a URL in base64url and an optional `.format`."
          schema:
            type: string
        - $ref: "#/components/parameters/If-None-Match"
      responses:
        "200":
          $ref: "#/components/responses/Image"
        "304":
          $ref: "#/components/responses/NotModified"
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
        "412":
          $ref: "#/components/responses/PreconditionFailed"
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
    head:
      operationId: imgproxyHeaders
      tags:
        - Images
      summary: Resize and convert an image, by imgproxy's URL grammar, giving only the headers
      description: A source is an http or https URL, `s3://` and an object, or `local:///` and a path in the origin.
      security:
        - {}
        - apiKey: []
      parameters:
        - name: signature
          in: path
          required: true
          description: imgproxy's signature of the rest of the path. Anything will do while `IMGPROXY_KEY` is not set.
          schema:
            type: string
        - name: options
          in: path
          required: true
          description: Any number of `name:argument:…` segments, such as `rs:fill:300:200/q:70`.
          schema:
            type: string
        - name: source
          in: path
          required: true
          description: "`plain/`, a URL and an optional `@format`; or a URL in base64url and an optional `.format`."
          schema:
            type: string
        - $ref: "#/components/parameters/If-None-Match"
      responses:
        "200":
          description: The image's headers.
          headers:
            X-Image-Width:
              $ref: "#/components/headers/X-Image-Width"
            X-Image-Height:
              $ref: "#/components/headers/X-Image-Height"
            X-Image-Quality:
              $ref: "#/components/headers/X-Image-Quality"
            X-Fallback-Image:
              $ref: "#/components/headers/X-Fallback-Image"
            X-Warning:
              $ref: "#/components/headers/X-Warning"
            X-Metadata-Dropped:
              $ref: "#/components/headers/X-Metadata-Dropped"
            X-Raw-Format:
              $ref: "#/components/headers/X-Raw-Format"
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            Content-Security-Policy:
              $ref: "#/components/headers/Content-Security-Policy"
            Server-Timing:
              $ref: "#/components/headers/Server-Timing"
            Content-Disposition:
              $ref: "#/components/headers/Content-Disposition"
            Cache-Control:
              $ref: "#/components/headers/Cache-Control"
            ETag:
              $ref: "#/components/headers/ETag"
            Vary:
              $ref: "#/components/headers/Vary"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
        "304":
          $ref: "#/components/responses/NotModified"
        4XX:
          description: As for GET, with no body.
        5XX:
          description: As for GET, with no body.
  /_next/image:
    get:
      operationId: next
      tags:
        - Images
      summary: Resize an image, as Next.js's own optimiser does
      description: It never enlarges, and picks the format from `Accept`.
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/next.url"
        - $ref: "#/components/parameters/next.width"
        - $ref: "#/components/parameters/next.quality"
        - $ref: "#/components/parameters/dpl"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/If-None-Match"
      responses:
        "200":
          $ref: "#/components/responses/Image"
        "304":
          $ref: "#/components/responses/NotModified"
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
        "412":
          $ref: "#/components/responses/PreconditionFailed"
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
    head:
      operationId: nextHeaders
      tags:
        - Images
      summary: Resize an image, as Next.js's own optimiser does, giving only the headers
      description: It never enlarges, and picks the format from `Accept`.
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/next.url"
        - $ref: "#/components/parameters/next.width"
        - $ref: "#/components/parameters/next.quality"
        - $ref: "#/components/parameters/dpl"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/If-None-Match"
      responses:
        "200":
          description: The image's headers.
          headers:
            X-Image-Width:
              $ref: "#/components/headers/X-Image-Width"
            X-Image-Height:
              $ref: "#/components/headers/X-Image-Height"
            X-Image-Quality:
              $ref: "#/components/headers/X-Image-Quality"
            X-Fallback-Image:
              $ref: "#/components/headers/X-Fallback-Image"
            X-Warning:
              $ref: "#/components/headers/X-Warning"
            X-Metadata-Dropped:
              $ref: "#/components/headers/X-Metadata-Dropped"
            X-Raw-Format:
              $ref: "#/components/headers/X-Raw-Format"
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            Content-Security-Policy:
              $ref: "#/components/headers/Content-Security-Policy"
            Server-Timing:
              $ref: "#/components/headers/Server-Timing"
            Content-Disposition:
              $ref: "#/components/headers/Content-Disposition"
            Cache-Control:
              $ref: "#/components/headers/Cache-Control"
            ETag:
              $ref: "#/components/headers/ETag"
            Vary:
              $ref: "#/components/headers/Vary"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
        "304":
          $ref: "#/components/responses/NotModified"
        4XX:
          description: As for GET, with no body.
        5XX:
          description: As for GET, with no body.
  /_ipx/{modifiers}/{source}:
    get:
      operationId: ipx
      tags:
        - Images
      summary: Resize and convert an image, by ipx's URL grammar, as Nuxt Image uses it
      security:
        - {}
        - apiKey: []
      parameters:
        - name: modifiers
          in: path
          required: true
          description: Such as `s_300x200,f_webp`, with `,` or `&` between them; `_` for none.
          schema:
            type: string
        - name: source
          in: path
          required: true
          description: A path in the origin, or an http or https URL. It may start with an alias from `IPX_ALIAS`.
          schema:
            type: string
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/If-None-Match"
      responses:
        "200":
          $ref: "#/components/responses/Image"
        "304":
          $ref: "#/components/responses/NotModified"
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
        "412":
          $ref: "#/components/responses/PreconditionFailed"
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
    head:
      operationId: ipxHeaders
      tags:
        - Images
      summary: Resize and convert an image, by ipx's URL grammar, as Nuxt Image uses it, giving only the headers
      security:
        - {}
        - apiKey: []
      parameters:
        - name: modifiers
          in: path
          required: true
          description: Such as `s_300x200,f_webp`, with `,` or `&` between them; `_` for none.
          schema:
            type: string
        - name: source
          in: path
          required: true
          description: A path in the origin, or an http or https URL. It may start with an alias from `IPX_ALIAS`.
          schema:
            type: string
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/If-None-Match"
      responses:
        "200":
          description: The image's headers.
          headers:
            X-Image-Width:
              $ref: "#/components/headers/X-Image-Width"
            X-Image-Height:
              $ref: "#/components/headers/X-Image-Height"
            X-Image-Quality:
              $ref: "#/components/headers/X-Image-Quality"
            X-Fallback-Image:
              $ref: "#/components/headers/X-Fallback-Image"
            X-Warning:
              $ref: "#/components/headers/X-Warning"
            X-Metadata-Dropped:
              $ref: "#/components/headers/X-Metadata-Dropped"
            X-Raw-Format:
              $ref: "#/components/headers/X-Raw-Format"
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            Content-Security-Policy:
              $ref: "#/components/headers/Content-Security-Policy"
            Server-Timing:
              $ref: "#/components/headers/Server-Timing"
            Content-Disposition:
              $ref: "#/components/headers/Content-Disposition"
            Cache-Control:
              $ref: "#/components/headers/Cache-Control"
            ETag:
              $ref: "#/components/headers/ETag"
            Vary:
              $ref: "#/components/headers/Vary"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
        "304":
          $ref: "#/components/responses/NotModified"
        4XX:
          description: As for GET, with no body.
        5XX:
          description: As for GET, with no body.
  /metadata:
    get:
      operationId: metadata
      tags:
        - Images
      summary: Read an image's size, format and tags
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/url"
        - $ref: "#/components/parameters/path"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/metadata.as"
        - $ref: "#/components/parameters/metadata.page"
        - $ref: "#/components/parameters/raw"
      responses:
        "200":
          description: Success.
          headers:
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
            Cache-Control:
              description: "`no-store` or `no-cache`, so that no stale copy is used."
              schema:
                type: string
            Vary:
              description: Has `Accept` where that picks the form of the reply.
              schema:
                type: string
          content:
            application/json:
              schema:
                type: object
                required:
                  - format
                  - width
                  - height
                  - bitsPerPixel
                  - channels
                  - hasAlpha
                  - colorModel
                  - frames
                  - orientation
                  - density
                properties:
                  format:
                    type: string
                  width:
                    type: integer
                    description: As displayed, after the orientation.
                  height:
                    type: integer
                  bitsPerPixel:
                    type: integer
                    description: As the file stores a pixel.
                  channels:
                    type: integer
                  hasAlpha:
                    type: boolean
                  colorModel:
                    type: string
                    enum:
                      - grey
                      - rgb
                      - palette
                      - cmyk
                      - lab
                  frames:
                    type: integer
                    description: Pages or animation frames.
                  orientation:
                    type: integer
                    minimum: 1
                    maximum: 8
                  density:
                    type:
                      - number
                      - "null"
                    description: Pixels per inch, or null if the file does not say.
                  verticalDensity:
                    type: number
                    description: Present only where it differs from `density`.
                  exif:
                    type: object
                    additionalProperties: true
                    description: Values by tag name, if the file has any.
                  gps:
                    type: object
                    additionalProperties: true
                    description: Values by tag name, if the file has any.
                  iptc:
                    type: object
                    additionalProperties: true
                    description: Values by tag name, if the file has any.
                  xmp:
                    type: object
                    additionalProperties: true
                    description: Values by tag name, if the file has any.
                  icc:
                    type: object
                    additionalProperties: true
                    description: Values by tag name, if the file has any.
                  panorama:
                    type: object
                    additionalProperties: true
                    description: Values by tag name, if the file has any.
            text/plain:
              schema:
                type: string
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
        "412":
          $ref: "#/components/responses/PreconditionFailed"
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
      operationId: metadataUpload
      tags:
        - Images
      summary: Read an image's size, format and tags, from an upload
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/url"
        - $ref: "#/components/parameters/path"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/metadata.as"
        - $ref: "#/components/parameters/metadata.page"
        - $ref: "#/components/parameters/raw"
      requestBody:
        description: The image as a file part or as the bare body, under any `Content-Type`; or a `url` in a form or
          in JSON. Parameters may also be fields, before or after the file.
        content:
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                  description: The image.
          application/octet-stream:
            schema:
              type: string
              format: binary
          application/json:
            schema:
              $ref: "#/components/schemas/Fields"
            example:
              url: https://example.com/photo.jpg
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/Fields"
            example:
              url: https://example.com/photo.jpg
      responses:
        "200":
          description: Success.
          headers:
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
            Cache-Control:
              description: "`no-store` or `no-cache`, so that no stale copy is used."
              schema:
                type: string
            Vary:
              description: Has `Accept` where that picks the form of the reply.
              schema:
                type: string
          content:
            application/json:
              schema:
                type: object
                required:
                  - format
                  - width
                  - height
                  - bitsPerPixel
                  - channels
                  - hasAlpha
                  - colorModel
                  - frames
                  - orientation
                  - density
                properties:
                  format:
                    type: string
                  width:
                    type: integer
                    description: As displayed, after the orientation.
                  height:
                    type: integer
                  bitsPerPixel:
                    type: integer
                    description: As the file stores a pixel.
                  channels:
                    type: integer
                  hasAlpha:
                    type: boolean
                  colorModel:
                    type: string
                    enum:
                      - grey
                      - rgb
                      - palette
                      - cmyk
                      - lab
                  frames:
                    type: integer
                    description: Pages or animation frames.
                  orientation:
                    type: integer
                    minimum: 1
                    maximum: 8
                  density:
                    type:
                      - number
                      - "null"
                    description: Pixels per inch, or null if the file does not say.
                  verticalDensity:
                    type: number
                    description: Present only where it differs from `density`.
                  exif:
                    type: object
                    additionalProperties: true
                    description: Values by tag name, if the file has any.
                  gps:
                    type: object
                    additionalProperties: true
                    description: Values by tag name, if the file has any.
                  iptc:
                    type: object
                    additionalProperties: true
                    description: Values by tag name, if the file has any.
                  xmp:
                    type: object
                    additionalProperties: true
                    description: Values by tag name, if the file has any.
                  icc:
                    type: object
                    additionalProperties: true
                    description: Values by tag name, if the file has any.
                  panorama:
                    type: object
                    additionalProperties: true
                    description: Values by tag name, if the file has any.
            text/plain:
              schema:
                type: string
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
        "412":
          $ref: "#/components/responses/PreconditionFailed"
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
  /analysis:
    get:
      operationId: analysis
      tags:
        - Images
      summary: Measure an image's pixels
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/url"
        - $ref: "#/components/parameters/path"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/at"
        - $ref: "#/components/parameters/faces"
        - $ref: "#/components/parameters/analysis.page"
        - $ref: "#/components/parameters/raw"
      responses:
        "200":
          description: Success.
          headers:
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
            Cache-Control:
              description: "`no-store` or `no-cache`, so that no stale copy is used."
              schema:
                type: string
            Vary:
              description: Has `Accept` where that picks the form of the reply.
              schema:
                type: string
          content:
            application/json:
              schema:
                type: object
                required:
                  - format
                  - width
                  - height
                  - colorType
                  - bitsPerPixel
                  - sampleMax
                  - hasAlpha
                  - transparent
                  - grey
                  - palette
                  - mean
                  - points
                  - thumbhash
                  - blurhash
                  - dominant
                  - histogram
                properties:
                  format:
                    type: string
                  width:
                    type: integer
                    description: As displayed, after the orientation.
                  height:
                    type: integer
                    description: As displayed, after the orientation.
                  colorType:
                    type: string
                    enum:
                      - grey
                      - grey-alpha
                      - rgb
                      - rgba
                      - palette
                      - cmyk
                      - lab
                    description: As the file stores a pixel.
                  bitsPerPixel:
                    type: integer
                  sampleMax:
                    type: integer
                    description: "The value of white: 255, 65535, or 1 for float samples."
                  hasAlpha:
                    type: boolean
                    description: Whether the file has a place for transparency.
                  transparent:
                    type: boolean
                    description: Whether any pixel is less than opaque.
                  grey:
                    type: boolean
                    description: Whether every visible pixel is neutral.
                  palette:
                    type:
                      - array
                      - "null"
                    items:
                      type: string
                      description: "`#rrggbb`, or `#rrggbbaa` where it is not opaque."
                  mean:
                    type: object
                    description: Each pixel's colour counts by its alpha.
                    required:
                      - red
                      - green
                      - blue
                      - alpha
                      - color
                    properties:
                      red:
                        type:
                          - number
                          - "null"
                        description: From 0 to `sampleMax`; null for a float that is not finite.
                      green:
                        type:
                          - number
                          - "null"
                        description: From 0 to `sampleMax`; null for a float that is not finite.
                      blue:
                        type:
                          - number
                          - "null"
                        description: From 0 to `sampleMax`; null for a float that is not finite.
                      alpha:
                        type:
                          - number
                          - "null"
                        description: From 0 to `sampleMax`; null for a float that is not finite.
                      color:
                        type: string
                        description: "`#rrggbb`, or `#rrggbbaa` where it is not opaque."
                  points:
                    type: array
                    description: One for each point in `at`.
                    items:
                      type: object
                      required:
                        - x
                        - "y"
                        - red
                        - green
                        - blue
                        - alpha
                        - color
                        - index
                      properties:
                        x:
                          type: integer
                        "y":
                          type: integer
                        red:
                          type:
                            - number
                            - "null"
                          description: From 0 to `sampleMax`; null for a float that is not finite.
                        green:
                          type:
                            - number
                            - "null"
                          description: From 0 to `sampleMax`; null for a float that is not finite.
                        blue:
                          type:
                            - number
                            - "null"
                          description: From 0 to `sampleMax`; null for a float that is not finite.
                        alpha:
                          type:
                            - number
                            - "null"
                          description: From 0 to `sampleMax`; null for a float that is not finite.
                        color:
                          type: string
                          description: "`#rrggbb`, or `#rrggbbaa` where it is not opaque."
                        index:
                          type:
                            - integer
                            - "null"
                          description: The pixel's place in `palette`.
                  thumbhash:
                    type: string
                    description: A ThumbHash placeholder, in base64.
                  blurhash:
                    type: string
                    description: A BlurHash placeholder.
                  dominant:
                    type: string
                    description: The commonest visible colour, as `#rrggbb`.
                  histogram:
                    type: object
                    description: Pixels at each 8-bit level.
                    required:
                      - red
                      - green
                      - blue
                      - alpha
                      - grey
                    properties:
                      red:
                        type: array
                        items:
                          type: integer
                        minItems: 256
                        maxItems: 256
                      green:
                        type: array
                        items:
                          type: integer
                        minItems: 256
                        maxItems: 256
                      blue:
                        type: array
                        items:
                          type: integer
                        minItems: 256
                        maxItems: 256
                      alpha:
                        type: array
                        items:
                          type: integer
                        minItems: 256
                        maxItems: 256
                      grey:
                        type: array
                        items:
                          type: integer
                        minItems: 256
                        maxItems: 256
                  faces:
                    type: array
                    description: Present with `faces`. Each reaches from the brow to the chin, and the largest comes first.
                    items:
                      type: object
                      required:
                        - x
                        - "y"
                        - width
                        - height
                        - confidence
                      properties:
                        x:
                          type: integer
                          description: In displayed pixels.
                        "y":
                          type: integer
                          description: In displayed pixels.
                        width:
                          type: integer
                          description: In displayed pixels.
                        height:
                          type: integer
                          description: In displayed pixels.
                        confidence:
                          type: number
                          minimum: 0
                          maximum: 1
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
        "412":
          $ref: "#/components/responses/PreconditionFailed"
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
      operationId: analysisUpload
      tags:
        - Images
      summary: Measure an image's pixels, from an upload
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/url"
        - $ref: "#/components/parameters/path"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/at"
        - $ref: "#/components/parameters/faces"
        - $ref: "#/components/parameters/analysis.page"
        - $ref: "#/components/parameters/raw"
      requestBody:
        description: The image as a file part or as the bare body, under any `Content-Type`; or a `url` in a form or
          in JSON. Parameters may also be fields, before or after the file.
        content:
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                  description: The image.
          application/octet-stream:
            schema:
              type: string
              format: binary
          application/json:
            schema:
              $ref: "#/components/schemas/Fields"
            example:
              url: https://example.com/photo.jpg
          application/x-www-form-urlencoded:
            schema:
              $ref: "#/components/schemas/Fields"
            example:
              url: https://example.com/photo.jpg
      responses:
        "200":
          description: Success.
          headers:
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
            Cache-Control:
              description: "`no-store` or `no-cache`, so that no stale copy is used."
              schema:
                type: string
            Vary:
              description: Has `Accept` where that picks the form of the reply.
              schema:
                type: string
          content:
            application/json:
              schema:
                type: object
                required:
                  - format
                  - width
                  - height
                  - colorType
                  - bitsPerPixel
                  - sampleMax
                  - hasAlpha
                  - transparent
                  - grey
                  - palette
                  - mean
                  - points
                  - thumbhash
                  - blurhash
                  - dominant
                  - histogram
                properties:
                  format:
                    type: string
                  width:
                    type: integer
                    description: As displayed, after the orientation.
                  height:
                    type: integer
                    description: As displayed, after the orientation.
                  colorType:
                    type: string
                    enum:
                      - grey
                      - grey-alpha
                      - rgb
                      - rgba
                      - palette
                      - cmyk
                      - lab
                    description: As the file stores a pixel.
                  bitsPerPixel:
                    type: integer
                  sampleMax:
                    type: integer
                    description: "The value of white: 255, 65535, or 1 for float samples."
                  hasAlpha:
                    type: boolean
                    description: Whether the file has a place for transparency.
                  transparent:
                    type: boolean
                    description: Whether any pixel is less than opaque.
                  grey:
                    type: boolean
                    description: Whether every visible pixel is neutral.
                  palette:
                    type:
                      - array
                      - "null"
                    items:
                      type: string
                      description: "`#rrggbb`, or `#rrggbbaa` where it is not opaque."
                  mean:
                    type: object
                    description: Each pixel's colour counts by its alpha.
                    required:
                      - red
                      - green
                      - blue
                      - alpha
                      - color
                    properties:
                      red:
                        type:
                          - number
                          - "null"
                        description: From 0 to `sampleMax`; null for a float that is not finite.
                      green:
                        type:
                          - number
                          - "null"
                        description: From 0 to `sampleMax`; null for a float that is not finite.
                      blue:
                        type:
                          - number
                          - "null"
                        description: From 0 to `sampleMax`; null for a float that is not finite.
                      alpha:
                        type:
                          - number
                          - "null"
                        description: From 0 to `sampleMax`; null for a float that is not finite.
                      color:
                        type: string
                        description: "`#rrggbb`, or `#rrggbbaa` where it is not opaque."
                  points:
                    type: array
                    description: One for each point in `at`.
                    items:
                      type: object
                      required:
                        - x
                        - "y"
                        - red
                        - green
                        - blue
                        - alpha
                        - color
                        - index
                      properties:
                        x:
                          type: integer
                        "y":
                          type: integer
                        red:
                          type:
                            - number
                            - "null"
                          description: From 0 to `sampleMax`; null for a float that is not finite.
                        green:
                          type:
                            - number
                            - "null"
                          description: From 0 to `sampleMax`; null for a float that is not finite.
                        blue:
                          type:
                            - number
                            - "null"
                          description: From 0 to `sampleMax`; null for a float that is not finite.
                        alpha:
                          type:
                            - number
                            - "null"
                          description: From 0 to `sampleMax`; null for a float that is not finite.
                        color:
                          type: string
                          description: "`#rrggbb`, or `#rrggbbaa` where it is not opaque."
                        index:
                          type:
                            - integer
                            - "null"
                          description: The pixel's place in `palette`.
                  thumbhash:
                    type: string
                    description: A ThumbHash placeholder, in base64.
                  blurhash:
                    type: string
                    description: A BlurHash placeholder.
                  dominant:
                    type: string
                    description: The commonest visible colour, as `#rrggbb`.
                  histogram:
                    type: object
                    description: Pixels at each 8-bit level.
                    required:
                      - red
                      - green
                      - blue
                      - alpha
                      - grey
                    properties:
                      red:
                        type: array
                        items:
                          type: integer
                        minItems: 256
                        maxItems: 256
                      green:
                        type: array
                        items:
                          type: integer
                        minItems: 256
                        maxItems: 256
                      blue:
                        type: array
                        items:
                          type: integer
                        minItems: 256
                        maxItems: 256
                      alpha:
                        type: array
                        items:
                          type: integer
                        minItems: 256
                        maxItems: 256
                      grey:
                        type: array
                        items:
                          type: integer
                        minItems: 256
                        maxItems: 256
                  faces:
                    type: array
                    description: Present with `faces`. Each reaches from the brow to the chin, and the largest comes first.
                    items:
                      type: object
                      required:
                        - x
                        - "y"
                        - width
                        - height
                        - confidence
                      properties:
                        x:
                          type: integer
                          description: In displayed pixels.
                        "y":
                          type: integer
                          description: In displayed pixels.
                        width:
                          type: integer
                          description: In displayed pixels.
                        height:
                          type: integer
                          description: In displayed pixels.
                        confidence:
                          type: number
                          minimum: 0
                          maximum: 1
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
        "412":
          $ref: "#/components/responses/PreconditionFailed"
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
  /canvas:
    get:
      operationId: canvas
      tags:
        - Images
      summary: Make an image of one colour
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/canvas.width"
        - $ref: "#/components/parameters/canvas.height"
        - $ref: "#/components/parameters/canvas.codec"
        - $ref: "#/components/parameters/canvas.bits"
        - $ref: "#/components/parameters/color"
        - $ref: "#/components/parameters/canvas.palette"
        - $ref: "#/components/parameters/index"
        - $ref: "#/components/parameters/quality"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/filename"
        - $ref: "#/components/parameters/download"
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
        "412":
          $ref: "#/components/responses/PreconditionFailed"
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
    head:
      operationId: canvasHeaders
      tags:
        - Images
      summary: Make an image of one colour, giving only the headers
      security:
        - {}
        - apiKey: []
      parameters:
        - $ref: "#/components/parameters/canvas.width"
        - $ref: "#/components/parameters/canvas.height"
        - $ref: "#/components/parameters/canvas.codec"
        - $ref: "#/components/parameters/canvas.bits"
        - $ref: "#/components/parameters/color"
        - $ref: "#/components/parameters/canvas.palette"
        - $ref: "#/components/parameters/index"
        - $ref: "#/components/parameters/quality"
        - $ref: "#/components/parameters/effort"
        - $ref: "#/components/parameters/dpi"
        - $ref: "#/components/parameters/lossless"
        - $ref: "#/components/parameters/sig"
        - $ref: "#/components/parameters/expires"
        - $ref: "#/components/parameters/v"
        - $ref: "#/components/parameters/preset"
        - $ref: "#/components/parameters/filename"
        - $ref: "#/components/parameters/download"
      responses:
        "200":
          description: The image's headers.
          headers:
            X-Image-Width:
              $ref: "#/components/headers/X-Image-Width"
            X-Image-Height:
              $ref: "#/components/headers/X-Image-Height"
            X-Image-Quality:
              $ref: "#/components/headers/X-Image-Quality"
            X-Fallback-Image:
              $ref: "#/components/headers/X-Fallback-Image"
            X-Warning:
              $ref: "#/components/headers/X-Warning"
            X-Metadata-Dropped:
              $ref: "#/components/headers/X-Metadata-Dropped"
            X-Raw-Format:
              $ref: "#/components/headers/X-Raw-Format"
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            Content-Security-Policy:
              $ref: "#/components/headers/Content-Security-Policy"
            Server-Timing:
              $ref: "#/components/headers/Server-Timing"
            Content-Disposition:
              $ref: "#/components/headers/Content-Disposition"
            Cache-Control:
              $ref: "#/components/headers/Cache-Control"
            ETag:
              $ref: "#/components/headers/ETag"
            Vary:
              $ref: "#/components/headers/Vary"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
        4XX:
          description: As for GET, with no body.
        5XX:
          description: As for GET, with no body.
  /health:
    get:
      operationId: health
      tags:
        - Service
      summary: Say that the process is alive
      security: []
      responses:
        "200":
          description: Success.
          headers:
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
            Cache-Control:
              description: "`no-store` or `no-cache`, so that no stale copy is used."
              schema:
                type: string
            Vary:
              description: Has `Accept` where that picks the form of the reply.
              schema:
                type: string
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
  /ready:
    get:
      operationId: ready
      tags:
        - Service
      summary: Say whether this replica should be sent requests
      description: "It should not once it is shutting down, or while its folder origin cannot be read. A full queue,
        a remote origin and the cache do not count: they would take every replica out at once."
      security: []
      responses:
        "200":
          description: Success.
          headers:
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
            Cache-Control:
              description: "`no-store` or `no-cache`, so that no stale copy is used."
              schema:
                type: string
            Vary:
              description: Has `Accept` where that picks the form of the reply.
              schema:
                type: string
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
                      - ready
        "405":
          $ref: "#/components/responses/MethodNotAllowed"
        "503":
          $ref: "#/components/responses/ServiceUnavailable"
  /metrics:
    get:
      operationId: metrics
      tags:
        - Service
      summary: Give counts and times, for Prometheus
      security: []
      responses:
        "200":
          description: Success.
          headers:
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
            Cache-Control:
              description: "`no-store` or `no-cache`, so that no stale copy is used."
              schema:
                type: string
            Vary:
              description: Has `Accept` where that picks the form of the reply.
              schema:
                type: string
          content:
            text/plain:
              schema:
                type: string
        "405":
          $ref: "#/components/responses/MethodNotAllowed"
  /openapi.yaml:
    get:
      operationId: openapi
      tags:
        - Service
      summary: Give the OpenAPI document
      security: []
      responses:
        "200":
          description: Success.
          headers:
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
            Cache-Control:
              description: "`no-store` or `no-cache`, so that no stale copy is used."
              schema:
                type: string
            Vary:
              description: Has `Accept` where that picks the form of the reply.
              schema:
                type: string
          content:
            application/yaml:
              schema:
                type: string
        "405":
          $ref: "#/components/responses/MethodNotAllowed"
  /docs:
    get:
      operationId: docs
      tags:
        - Service
      summary: Show the OpenAPI document as a page
      security: []
      parameters:
        - $ref: "#/components/parameters/If-None-Match"
      responses:
        "200":
          description: Success.
          headers:
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
            Cache-Control:
              description: "`no-store` or `no-cache`, so that no stale copy is used."
              schema:
                type: string
            Vary:
              description: Has `Accept` where that picks the form of the reply.
              schema:
                type: string
            ETag:
              description: Names this version of the file.
              schema:
                type: string
            Content-Security-Policy:
              description: Allows nothing inline, and nothing from another host.
              schema:
                type: string
          content:
            text/html:
              schema:
                type: string
        "304":
          $ref: "#/components/responses/NotModified"
        "405":
          $ref: "#/components/responses/MethodNotAllowed"
  /:
    get:
      operationId: playground
      tags:
        - Service
      summary: Give a page for trying the service
      security: []
      parameters:
        - $ref: "#/components/parameters/If-None-Match"
      responses:
        "200":
          description: Success.
          headers:
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
            Cache-Control:
              description: "`no-store` or `no-cache`, so that no stale copy is used."
              schema:
                type: string
            Vary:
              description: Has `Accept` where that picks the form of the reply.
              schema:
                type: string
            ETag:
              description: Names this version of the file.
              schema:
                type: string
            Content-Security-Policy:
              description: Allows nothing inline, and nothing from another host.
              schema:
                type: string
          content:
            text/html:
              schema:
                type: string
        "304":
          $ref: "#/components/responses/NotModified"
        "405":
          $ref: "#/components/responses/MethodNotAllowed"
  /assets/{file}:
    get:
      operationId: assets
      tags:
        - Service
      summary: Give one of the pages' scripts, styles or settings
      security: []
      parameters:
        - name: file
          in: path
          required: true
          description: The file's name.
          schema:
            type: string
        - $ref: "#/components/parameters/If-None-Match"
      responses:
        "200":
          description: Success.
          headers:
            X-Content-Type-Options:
              $ref: "#/components/headers/X-Content-Type-Options"
            X-Request-Id:
              $ref: "#/components/headers/X-Request-Id"
            Cache-Control:
              description: "`no-store` or `no-cache`, so that no stale copy is used."
              schema:
                type: string
            Vary:
              description: Has `Accept` where that picks the form of the reply.
              schema:
                type: string
            ETag:
              description: Names this version of the file.
              schema:
                type: string
            Content-Security-Policy:
              description: Allows nothing inline, and nothing from another host.
              schema:
                type: string
          content:
            "*/*":
              schema:
                type: string
        "304":
          $ref: "#/components/responses/NotModified"
        "404":
          $ref: "#/components/responses/NotFound"
        "405":
          $ref: "#/components/responses/MethodNotAllowed"
components:
  securitySchemes:
    apiKey:
      type: http
      scheme: bearer
      description: One of `TRUESIZE_API_KEYS`.
  parameters:
    If-None-Match:
      name: If-None-Match
      in: header
      description: The `ETag` of a copy that the client has.
      schema:
        type: string
    url:
      name: url
      in: query
      description: An http or https address to fetch the image from, or a `data:` URL that holds it.
      schema:
        type: string
        format: uri
    path:
      name: path
      in: query
      description: The image's path in the configured origin.
      schema:
        type: string
    sig:
      name: sig
      in: query
      description: The signature of the path and the rest of the query.
      schema:
        type: string
    expires:
      name: expires
      in: query
      description: Unix time, in seconds, after which the URL is refused.
      schema:
        type: integer
        minimum: 0
    v:
      name: v
      in: query
      description: "Ignored: a new value gets past caches."
      schema:
        type: string
    width:
      name: width
      in: query
      description: Output width in pixels, before rotation. Given alone, the height keeps the source's ratio. Also
        spelled `w`.
      schema:
        type: integer
        minimum: 0
    height:
      name: height
      in: query
      description: Output height in pixels, before rotation. Given alone, the width keeps the source's ratio. Also
        spelled `h`.
      schema:
        type: integer
        minimum: 0
    percent:
      name: percent
      in: query
      description: "Scales both sides: 200 doubles them, 70.71 halves the pixel count. Not with `width` or `height`.
        Also spelled `pct`."
      schema:
        type: number
        exclusiveMinimum: 0
    thumbnail:
      name: thumbnail
      in: query
      description: Fits inside a square of that side. Not with `width`, `height` or `percent`.
      schema:
        type: integer
        minimum: 1
    ratio:
      name: ratio
      in: query
      description: The output's shape. With one side it gives the other, and with none the largest such crop. `fit`
        is then `cover` unless it is given. It must be width:height or a decimal, from 0.001 to 1000, such as
        16:9. Also spelled `ar`.
      schema:
        type: string
        examples:
          - "16:9"
    fit:
      name: fit
      in: query
      description: "With both sides: `fill` stretches; `inside` and `outside` keep the ratio; `cover` trims to the
        box; `contain` pads to it with `background`."
      schema:
        type: string
        enum:
          - fill
          - inside
          - outside
          - cover
          - contain
          - crop
          - pad
          - stretch
        default: fill
    position:
      name: position
      in: query
      description: What `cover` keeps, and where `contain` puts the picture. `attention` finds the most striking
        part, and `face` keeps faces, or else that part. It must be one of center, top, top-right, right,
        bottom-right, bottom, bottom-left, left, top-left, attention, face, or a focal point as fractions,
        such as 0.3,0.6.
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
          - face
          - 0.3,0.6
        default: center
    faceZoom:
      name: faceZoom
      in: query
      description: "With `position=face`: 0 is the widest crop, and 1 is the largest head and little more."
      schema:
        type: number
        minimum: 0
        maximum: 1
        default: 0
    crop:
      name: crop
      in: query
      description: A rectangle in source pixels or percentages, taken before resizing. It may cut through pixels.
        With `p=hw` it may cross the seam. It must be x,y,width,height with a width and height above 0, such
        as 10,20,300,200.
      schema:
        type: string
        examples:
          - 10,20,300,200
    trim:
      name: trim
      in: query
      description: Removes a border of one colour, or of transparency, before `crop`. A number is the tolerance in
        8-bit levels, which is otherwise 10.
      schema:
        oneOf:
          - type: boolean
          - type: number
            minimum: 0
            maximum: 255
    padding:
      name: padding
      in: query
      description: Adds `background` around the result, in output pixels or as a percentage of its width. It must be
        one to four whole numbers or percentages, as in CSS, such as 10,20.
      schema:
        type: string
        examples:
          - 10,20
    radius:
      name: radius
      in: query
      description: Rounds the corners, by pixels or a percentage of the width. `max` makes a circle or a pill. They
        are transparent, or `background` where the format has no alpha. It must be max, or pixels from 0 to
        1000000 or a percentage of the width up to 1000%, such as 12.
      schema:
        type: string
        examples:
          - "12"
          - 5%
          - max
    dpr:
      name: dpr
      in: query
      description: Multiplies `width` and `height`, and the pixels of `radius`, `overlayWidth`, `overlayMargin`,
        `textSize` and `textMargin`.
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
    codec:
      name: codec
      in: query
      description: The output format, by name or extension. `same` keeps the source's where a browser can show it,
        and is the default on `/image`; `auto` picks from `Accept` and the picture's content. Also spelled
        `c`, `format`, `fm`.
      schema:
        type: string
        enum:
          - jpeg
          - png
          - tiff
          - webp
          - avif
          - gif
          - apng
          - bmp
          - tga
          - sgi
          - psd
          - jp2
          - iff
          - pict
          - pntg
          - pbm
          - pgm
          - ppm
          - pnm
          - pam
          - pfm
          - jxl
          - hdr
          - exr
          - ico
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
          - jpegxl
          - jpeg-xl
          - rgbe
          - radiance
          - openexr
        default: jpeg
    quality:
      name: quality
      in: query
      description: For lossy formats. A number is the encoder's own scale, but with `codec=auto` it means the look
        of JPEG at that quality. `auto`, `auto:low` and `auto:high` find the lowest at which this picture
        looks good enough. By default every format has the look of JPEG at 75. Also spelled `q`.
      schema:
        oneOf:
          - type: integer
            minimum: 1
            maximum: 100
          - type: string
            enum:
              - auto
              - auto:low
              - auto:high
    effort:
      name: effort
      in: query
      description: "Trades time for bytes in JPEG, PNG, WebP, AVIF and JPEG XL: 0 is the quickest, and 9 the smallest."
      schema:
        type: integer
        minimum: 0
        maximum: 9
    bits:
      name: bits
      in: query
      description: "Bits per pixel: 24 is RGB and 32 RGBA, 48 and 64 the same at 16 bits a sample, 96 and 128 in
        floats; 1, 4 and 8 are palettes, or grey in a format that has none. By default the source's alpha,
        depth and greyness stay, as far as the format allows. Also spelled `b`."
      schema:
        type: integer
        minimum: 1
    metadata:
      name: metadata
      in: query
      description: "`all` (or true) carries EXIF, XMP, IPTC and the colour profile, corrected. `safe` carries only
        authorship, copyright, description, GPano and the profile. GPano is kept in any case with `panorama`,
        `level` or `recenter`. Also spelled `m`."
      schema:
        type: string
        enum:
          - none
          - all
          - safe
        default: none
    colorspace:
      name: colorspace
      in: query
      description: "Converts the pixels to this colour space, or leaves them in the source's, and marks the file
        unless it is sRGB. By default `metadata` decides: `none` gives sRGB, and the others keep the source's.
        Also spelled `colourspace`."
      schema:
        type: string
        enum:
          - srgb
          - p3
          - adobe-rgb
          - rec2020
          - source
          - display-p3
          - adobergb
    copyright:
      name: copyright
      in: query
      description: Written into the output's tags, whatever `metadata` is.
      schema:
        type: string
    author:
      name: author
      in: query
      description: The photographer's name, written as `copyright` is.
      schema:
        type: string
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
      description: Progressive JPEG, or interlaced PNG and GIF. It is off by default, except in JPEG at an `effort`
        of 5 or more.
      schema:
        type: boolean
    lossless:
      name: lossless
      in: query
      description: Lossless WebP, AVIF, JPEG XL or JPEG 2000.
      schema:
        type: boolean
        default: false
    subsampling:
      name: subsampling
      in: query
      description: Colour resolution. The default is `4:2:0` in JPEG and `4:4:4` in AVIF. Lossy WebP is always
        4:2:0, but there `4:4:4` spends time on sharper colour edges in a still picture.
      schema:
        type: string
        enum:
          - "4:2:0"
          - "4:4:4"
          - "420"
          - "444"
    ascii:
      name: ascii
      in: query
      description: The plain form of PBM, PGM, PPM and PNM, whose samples are text.
      schema:
        type: boolean
    hdr:
      name: hdr
      in: query
      description: "`keep` carries a phone photo's gain map into JPEG output, so that it stays bright on an HDR
        screen. The default is `drop`."
      schema:
        type: string
        enum:
          - drop
          - keep
    dpi:
      name: dpi
      in: query
      description: Sets the stored resolution, in pixels per inch. No pixel changes. It must be a number from 1 to
        65535, or one for each axis, such as 300.
      schema:
        type: string
        examples:
          - "300"
    panorama:
      name: panorama
      in: query
      description: What lies past the edges. `hw` wraps a 360° cylinder, `hwvp` also pinches the poles of a sphere,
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
    shift:
      name: shift
      in: query
      description: Moves the picture right and down by that many source pixels. With `p=hw` it turns a panorama. It
        must be two numbers, x,y, such as 0.5,0.
      schema:
        type: string
        examples:
          - 0.5,0
    view:
      name: view
      in: query
      description: A flat picture of a sphere, `width` by `height`. Yaw grows to the right of the middle and pitch
        upwards; `fov` is horizontal. It must be yaw,pitch,fov and perhaps roll, in degrees, with a pitch from
        -90 to 90 and a fov from 0.1 to below 180, such as 30,-10,90.
      schema:
        type: string
        examples:
          - 30,-10,90
    face:
      name: face
      in: query
      description: "A face of the cube around a sphere: a square view of 90 degrees."
      schema:
        type: string
        enum:
          - front
          - right
          - back
          - left
          - up
          - down
          - top
          - bottom
    recenter:
      name: recenter
      in: query
      description: The sphere again, turned so that this direction is in the middle. It must be yaw,pitch,roll in
        degrees, of which the last two may be left out, such as 90,0,0. Also spelled `recentre`.
      schema:
        type: string
        examples:
          - 90,0,0
    level:
      name: level
      in: query
      description: Undoes the pitch and roll in a sphere's GPano tags, so that its horizon is straight.
      schema:
        type: boolean
    kernel:
      name: kernel
      in: query
      description: The resampling filter. `s`, `sinc` and `lanczos` are `lanczos3`; `mitchell` is `bicubic`; `g` is
        `gaussian`, which never rings. Also spelled `k`.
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
          - lanczos
          - mitchell
          - cubic
          - catmull-rom
          - linear
          - triangle
        default: lanczos3
    linear:
      name: linear
      in: query
      description: Filters in linear light, so that fine bright detail keeps its brightness.
      schema:
        type: boolean
        default: false
    preshrink:
      name: preshrink
      in: query
      description: Reduces a JPEG, a HEIC or a lossy WebP without decoding it in full. That is never done with
        `linear`, another `kernel`, `dither` or 16-bit output.
      schema:
        type: boolean
        default: true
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
    pixelate:
      name: pixelate
      in: query
      description: Fills blocks of this side, in output pixels, with their mean colour.
      schema:
        type: integer
        minimum: 0
        maximum: 1000000
    rotate:
      name: rotate
      in: query
      description: Degrees clockwise, after resizing, rounded down to a multiple of 90. Also spelled `r`.
      schema:
        type: number
        default: 0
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
          - both
          - horizontal
          - vertical
          - x
          - "y"
          - xy
    angle:
      name: angle
      in: query
      description: Turns by any angle, clockwise. The canvas grows, unless `pivot` or `translate` is given.
      schema:
        type: number
    pivot:
      name: pivot
      in: query
      description: The pixel that `angle` turns about, in a canvas that keeps its size. It must be center, or two
        numbers, x,y, such as 120,80.
      schema:
        type: string
        examples:
          - 120,80
    translate:
      name: translate
      in: query
      description: Moves the turned picture right and down by that many pixels, in a canvas that keeps its size. It
        must be two numbers, x,y, such as 10,0.
      schema:
        type: string
        examples:
          - 10,0
    corners:
      name: corners
      in: query
      description: What fills the canvas where the turned picture does not reach.
      schema:
        type: string
        enum:
          - background
          - mirror
        default: background
    background:
      name: background
      in: query
      description: "Shows through transparency where the output has no alpha, and fills padding and corners. It must
        be a CSS colour name, rgb(), hsl(), or hex digits: 1, 2 or 4 for each channel, such as ff8800. Also
        spelled `bg`."
      schema:
        type: string
        examples:
          - ff8800
        default: white
    contrast:
      name: contrast
      in: query
      description: "`128 + (v − 128) × (100 + contrast) / 100`."
      schema:
        type: number
        minimum: -100
        maximum: 100
    brightness:
      name: brightness
      in: query
      description: "`v × (100 + brightness) / 100`."
      schema:
        type: number
        minimum: -100
        maximum: 100
    gamma:
      name: gamma
      in: query
      description: "`255 × (v / 255)^(1 / gamma)`: above 1 lightens."
      schema:
        type: number
        exclusiveMinimum: 0
        maximum: 100
    saturation:
      name: saturation
      in: query
      description: −100 is grey, and 100 puts each colour twice as far from its grey.
      schema:
        type: number
        minimum: -100
        maximum: 100
    invert:
      name: invert
      in: query
      description: Makes a negative. Alpha stays as it is.
      schema:
        type: boolean
    curve:
      name: curve
      in: query
      description: A table of 256 output levels, or `in:out` points joined by lines. It must be 256 levels, or
        in:out points, each from 0 to 255, such as 0:0,64:40,255:255.
      schema:
        type: string
        examples:
          - 0:0,64:40,255:255
    curveChannel:
      name: curveChannel
      in: query
      description: The channel that `curve` changes.
      schema:
        type: string
        enum:
          - rgb
          - r
          - g
          - b
          - a
          - red
          - green
          - blue
          - alpha
        default: rgb
    channel:
      name: channel
      in: query
      description: Extracts one channel as a grey picture.
      schema:
        type: string
        enum:
          - r
          - g
          - b
          - a
          - red
          - green
          - blue
          - alpha
    grey:
      name: grey
      in: query
      description: 0.299 R + 0.587 G + 0.114 B. With `bits` of 1, 4 or 8, the palette is an even ramp. Also spelled
        `gray`, `greyscale`, `grayscale`.
      schema:
        type: boolean
    threshold:
      name: threshold
      in: query
      description: "Makes one bit: grey below this level is black, the rest white."
      schema:
        type: integer
        minimum: 0
        maximum: 255
    colors:
      name: colors
      in: query
      description: Reduces to this many colours, in a palette file where the format has one. Also spelled `colours`.
      schema:
        type: integer
        minimum: 2
        maximum: 256
    quantizer:
      name: quantizer
      in: query
      description: How a palette is chosen; `wu` unless given. Alone, it asks for 256 colours. Also spelled `quantiser`.
      schema:
        type: string
        enum:
          - wu
          - neuquant
    palette:
      name: palette
      in: query
      description: Reduces to these colours, and stores them in this order. It must be up to 256 colours with commas
        between them, such as 000,f80,white.
      schema:
        type: string
        examples:
          - 000,f80,white
    paint:
      name: paint
      in: query
      description: Sets single pixels of the result, to a colour or to an entry of its palette. It must be
        x,y:colour or x,y:@index entries with semicolons between them, such as 0,0:red;5,2:@3.
      schema:
        type: string
        examples:
          - 0,0:red;5,2:@3
    depth:
      name: depth
      in: query
      description: Significant bits a sample in the output, spread over its full range. With AVIF, 10 and 12 give a
        file of that depth.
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
    tonemap:
      name: tonemap
      in: query
      description: For float sources. By default `drago` when samples exceed 1 and the output is integer.
      schema:
        type: string
        enum:
          - drago
          - none
    overlay:
      name: overlay
      in: query
      description: "A second image to paste over the result: a URL, a `data:` URL or a path in the origin. A file
        part of this name does too."
      schema:
        type: string
    overlayAt:
      name: overlayAt
      in: query
      description: "Where the overlay goes: its top left corner in output pixels, a side or corner of the picture,
        or `tile` to repeat it. It must be a side or corner (center, top, bottom-right and so on), tile, or
        whole pixels, x,y, such as 20,20."
      schema:
        type: string
        examples:
          - 20,20
        default: 0,0
    overlayWidth:
      name: overlayWidth
      in: query
      description: The overlay's width, in pixels or as a percentage of the picture's. It keeps its ratio, and an
        SVG is drawn at that size. It must be pixels above 0 and up to 1000000 or a percentage of the width up
        to 1000%, such as 20%.
      schema:
        type: string
        examples:
          - 20%
    overlayMargin:
      name: overlayMargin
      in: query
      description: The distance from the sides that `overlayAt` names, or between tiles, in pixels or as a
        percentage of the width. It must be pixels from 0 to 1000000 or a percentage of the width up to 1000%,
        such as 3%.
      schema:
        type: string
        examples:
          - 3%
    overlayOpacity:
      name: overlayOpacity
      in: query
      description: Multiplies the overlay's own alpha.
      schema:
        type: number
        minimum: 0
        maximum: 1
        default: 1
    text:
      name: text
      in: query
      description: A caption of up to 1000 characters, drawn as typed over the picture and its overlay. It wraps,
        and then shrinks, to stay inside.
      schema:
        type: string
    textSize:
      name: textSize
      in: query
      description: The font's size before any shrinking, in pixels or as a percentage of the width. By default it is
        5%, and at least 12 pixels. It must be pixels above 0 and up to 1000000 or a percentage of the width
        up to 1000%, such as 5%.
      schema:
        type: string
        examples:
          - 5%
    textColor:
      name: textColor
      in: query
      description: "The letters' colour. By default it is white, or black on a light `textBackground`. It must be a
        CSS colour name, rgb(), hsl(), or hex digits: 1, 2 or 4 for each channel, such as ff8800. Also spelled
        `textColour`."
      schema:
        type: string
        examples:
          - ff8800
    textBackground:
      name: textBackground
      in: query
      description: "The colour of a box behind the text, or `transparent` for none. By default it is see-through
        black, or white behind dark letters. It must be a CSS colour name, rgb(), hsl(), or hex digits: 1, 2
        or 4 for each channel, such as ff8800."
      schema:
        type: string
        examples:
          - ff8800
    textAt:
      name: textAt
      in: query
      description: Where the text goes. Its lines are aligned to that side. It must be one of center, top,
        top-right, right, bottom-right, bottom, bottom-left, left, top-left.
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
        default: bottom
    textMargin:
      name: textMargin
      in: query
      description: The least distance from the text's box to any side of the picture. It must be pixels from 0 to
        1000000 or a percentage of the width up to 1000%, such as 3%.
      schema:
        type: string
        examples:
          - 3%
        default: 3%
    textFont:
      name: textFont
      in: query
      description: A font family that the server has, which `Bold` or `Italic` may follow, or `serif` or
        `monospace`. By default it is the built-in Noto Sans.
      schema:
        type: string
    page:
      name: page
      in: query
      description: A page or frame, from 1. Without it, an animation stays animated in APNG, GIF and WebP.
      schema:
        type: integer
        minimum: 1
    raw:
      name: raw
      in: query
      description: "Describes an input of bare samples: size, channels and sample type, then perhaps `be`,
        `bottom-up`, `pitch=`, `offset=` or `masks=`. It must be a size, channels and a sample type, such as
        640x480,rgb,uint16."
      schema:
        type: string
        examples:
          - 640x480,rgb,uint16
    preset:
      name: preset
      in: query
      description: Sets of parameters from the configuration. A later one wins, and the request's own win over all.
        It must be names with commas between them, such as thumb.
      schema:
        type: string
        examples:
          - thumb
    filename:
      name: filename
      in: query
      description: The name to save the image under. Without an image's extension, it gets the output's.
      schema:
        type: string
    download:
      name: download
      in: query
      description: Has a browser save the image instead of showing it.
      schema:
        type: boolean
    variant:
      name: variant
      in: query
      description: One output, written as a preset is, with each `&` as `%26` in a URL. It may be repeated. A name
        alone stands for the preset of that name. It must be name:query, such as thumb:w=200. Also spelled
        `variants`.
      schema:
        type: string
        examples:
          - thumb:w=200
    widths:
      name: widths
      in: query
      description: One output for each width. Widths past the source's give its own width, once. It must be whole
        numbers from 1 with commas between them, such as 320,640,1280.
      schema:
        type: string
        examples:
          - 320,640,1280
    codecs:
      name: codecs
      in: query
      description: Each width is made in each of these formats. It must be values of codec with commas between them,
        such as webp,jpeg.
      schema:
        type: string
        examples:
          - webp,jpeg
    as:
      name: as
      in: query
      description: "The form of a set: `multipart/form-data`, or a ZIP archive."
      schema:
        type: string
        enum:
          - multipart
          - zip
        default: multipart
    image.codec:
      name: codec
      in: query
      description: The output format, by name or extension. `same` keeps the source's where a browser can show it,
        and is the default on `/image`; `auto` picks from `Accept` and the picture's content. Also spelled
        `c`, `format`, `fm`.
      schema:
        type: string
        enum:
          - jpeg
          - png
          - tiff
          - webp
          - avif
          - gif
          - apng
          - bmp
          - tga
          - sgi
          - psd
          - jp2
          - iff
          - pict
          - pntg
          - pbm
          - pgm
          - ppm
          - pnm
          - pam
          - pfm
          - jxl
          - hdr
          - exr
          - ico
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
          - jpegxl
          - jpeg-xl
          - rgbe
          - radiance
          - openexr
        default: same
    tiles.codec:
      name: codec
      in: query
      description: The format of the tiles. Also spelled `c`, `format`.
      schema:
        type: string
        enum:
          - jpeg
          - png
          - webp
          - avif
          - jpg
        default: jpeg
    next.url:
      name: url
      in: query
      description: A path in the origin, starting with `/`, or an http or https address.
      schema:
        type: string
    next.width:
      name: width
      in: query
      description: The most pixels across. It is required, unless a preset is named. Also spelled `w`.
      schema:
        type: integer
        minimum: 0
    next.quality:
      name: quality
      in: query
      description: The look of JPEG at this quality, whichever format is picked. Also spelled `q`.
      schema:
        type: integer
        minimum: 1
        maximum: 100
    dpl:
      name: dpl
      in: query
      description: "Ignored: Next.js's id of a deployment."
      schema:
        type: string
    metadata.as:
      name: as
      in: query
      description: "`text` gives one `Group.Tag: value` line for each tag. Without it, the `Accept` header decides."
      schema:
        type: string
        enum:
          - json
          - text
    metadata.page:
      name: page
      in: query
      description: The page or frame to describe, from 1.
      schema:
        type: integer
        minimum: 1
    at:
      name: at
      in: query
      description: Pixels whose colour and palette index are wanted, counted from the top left. It may be repeated.
        It must be pairs of whole numbers from 0, x,y, such as 0,0;120,80. Also spelled `point`, `points`,
        `pixel`, `pixels`.
      schema:
        type: string
        examples:
          - 0,0;120,80
    faces:
      name: faces
      in: query
      description: Also lists the faces in the picture.
      schema:
        type: boolean
    analysis.page:
      name: page
      in: query
      description: The page or frame to measure, from 1.
      schema:
        type: integer
        minimum: 1
    canvas.width:
      name: width
      in: query
      description: In pixels. Required. Also spelled `w`.
      schema:
        type: integer
        minimum: 1
    canvas.height:
      name: height
      in: query
      description: In pixels. Required. Also spelled `h`.
      schema:
        type: integer
        minimum: 1
    canvas.codec:
      name: codec
      in: query
      description: The format, by name or extension. `auto` picks from `Accept`. Also spelled `c`, `format`, `fm`.
      schema:
        type: string
        enum:
          - jpeg
          - png
          - tiff
          - webp
          - avif
          - gif
          - apng
          - bmp
          - tga
          - sgi
          - psd
          - jp2
          - iff
          - pict
          - pntg
          - pbm
          - pgm
          - ppm
          - pnm
          - pam
          - pfm
          - jxl
          - hdr
          - exr
          - ico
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
          - jpegxl
          - jpeg-xl
          - rgbe
          - radiance
          - openexr
        default: jpeg
    canvas.bits:
      name: bits
      in: query
      description: Bits per pixel. By default 24, or what the alpha of `color` or the length of `palette` needs.
        Also spelled `b`.
      schema:
        type: integer
        minimum: 1
    color:
      name: color
      in: query
      description: "The fill, at up to 16 bits a sample. Without it or `index`, every sample is zero. It must be a
        CSS colour name, rgb(), hsl(), or hex digits: 1, 2 or 4 for each channel, such as ff8800. Also spelled
        `colour`."
      schema:
        type: string
        examples:
          - ff8800
    canvas.palette:
      name: palette
      in: query
      description: "At 1, 4 or 8 bits: all 2, 16 or 256 entries. The fill is the one nearest to `color`. It must be
        up to 256 colours with commas between them, such as 000,f80,white."
      schema:
        type: string
        examples:
          - 000,f80,white
    index:
      name: index
      in: query
      description: Fills with this entry of `palette`, or of a grey ramp. With `color` and no `palette`, that entry
        of the ramp is given the colour.
      schema:
        type: integer
        minimum: 0
        maximum: 255
  headers:
    X-Image-Width:
      description: The image's width in pixels.
      schema:
        type: integer
    X-Image-Height:
      description: The image's height in pixels.
      schema:
        type: integer
    X-Image-Quality:
      description: "Present for a lossy file: the quality that it was made at, on its encoder's own scale."
      schema:
        type: integer
    X-Fallback-Image:
      description: Present, as `1`, when the source is missing and the fallback image stands in for it.
      schema:
        type: string
    X-Warning:
      description: Present when a parameter surely does not do what was meant, or when part of the image could not
        be drawn.
      schema:
        type: string
    X-Metadata-Dropped:
      description: "Present when metadata that was asked for could not be carried: a list of `exif`, `xmp`, `iptc`,
        `icc` and `gainmap`."
      schema:
        type: string
    X-Raw-Format:
      description: "Present with `codec=raw`: the value of `raw` that reads the reply back."
      schema:
        type: string
    X-Content-Type-Options:
      description: Always `nosniff`.
      schema:
        type: string
    Content-Security-Policy:
      description: Present when the source's own bytes are passed on. It lets nothing in them run or load.
      schema:
        type: string
    Server-Timing:
      description: Milliseconds for `read`, `decode`, `resample` and `encode`. For a cached result the last three are 0.
      schema:
        type: string
    Content-Disposition:
      description: Present with `filename` or `download`.
      schema:
        type: string
    Cache-Control:
      description: As configured or as the origin says, for a GET; `private` with a bearer key, and never reaching
        past `expires`.
      schema:
        type: string
    ETag:
      description: Present for a GET of an image from the origin or a URL.
      schema:
        type: string
    Vary:
      description: Has `Accept` with `codec=auto`.
      schema:
        type: string
    X-Request-Id:
      description: The request's own, or a new one. The log has it as `reqId`.
      schema:
        type: string
  responses:
    Image:
      description: The image.
      headers:
        X-Image-Width:
          $ref: "#/components/headers/X-Image-Width"
        X-Image-Height:
          $ref: "#/components/headers/X-Image-Height"
        X-Image-Quality:
          $ref: "#/components/headers/X-Image-Quality"
        X-Fallback-Image:
          $ref: "#/components/headers/X-Fallback-Image"
        X-Warning:
          $ref: "#/components/headers/X-Warning"
        X-Metadata-Dropped:
          $ref: "#/components/headers/X-Metadata-Dropped"
        X-Raw-Format:
          $ref: "#/components/headers/X-Raw-Format"
        X-Content-Type-Options:
          $ref: "#/components/headers/X-Content-Type-Options"
        Content-Security-Policy:
          $ref: "#/components/headers/Content-Security-Policy"
        Server-Timing:
          $ref: "#/components/headers/Server-Timing"
        Content-Disposition:
          $ref: "#/components/headers/Content-Disposition"
        Cache-Control:
          $ref: "#/components/headers/Cache-Control"
        ETag:
          $ref: "#/components/headers/ETag"
        Vary:
          $ref: "#/components/headers/Vary"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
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
        image/x-portable-bitmap:
          schema:
            type: string
            format: binary
        image/x-portable-greymap:
          schema:
            type: string
            format: binary
        image/x-portable-pixmap:
          schema:
            type: string
            format: binary
        image/x-portable-anymap:
          schema:
            type: string
            format: binary
        image/x-portable-arbitrarymap:
          schema:
            type: string
            format: binary
        image/x-portable-floatmap:
          schema:
            type: string
            format: binary
        image/jxl:
          schema:
            type: string
            format: binary
        image/vnd.radiance:
          schema:
            type: string
            format: binary
        image/x-exr:
          schema:
            type: string
            format: binary
        image/x-icon:
          schema:
            type: string
            format: binary
        application/octet-stream:
          schema:
            type: string
            format: binary
    NotModified:
      description: The client's copy is still right.
      headers:
        ETag:
          $ref: "#/components/headers/ETag"
        Cache-Control:
          $ref: "#/components/headers/Cache-Control"
        Vary:
          $ref: "#/components/headers/Vary"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
    BadRequest:
      description: |-
        - `bad_request`: The request itself is malformed.
        - `invalid_parameter`: A parameter's value is wrong.
        - `unknown_parameter`: A parameter does not exist.
        - `missing_image`: There is no image.
      headers:
        Cache-Control:
          description: Always `no-store`.
          schema:
            type: string
        X-Content-Type-Options:
          $ref: "#/components/headers/X-Content-Type-Options"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    Unauthorized:
      description: "- `unauthorized`: A key or signature is needed, or the key is wrong."
      headers:
        Cache-Control:
          description: Always `no-store`.
          schema:
            type: string
        X-Content-Type-Options:
          $ref: "#/components/headers/X-Content-Type-Options"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
        WWW-Authenticate:
          description: Always `Bearer`.
          schema:
            type: string
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    Forbidden:
      description: >-
        - `invalid_signature`: The signature is wrong.

        - `expired`: The URL has expired.

        - `forbidden_source`: The source may not be read.

        - `source_denied`: The source server refuses: the image is not public, or the credentials for it are
        wrong.

        - `presets_only`: The service takes presets only, and this needs a key.
      headers:
        Cache-Control:
          description: Always `no-store`.
          schema:
            type: string
        X-Content-Type-Options:
          $ref: "#/components/headers/X-Content-Type-Options"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    NotFound:
      description: "- `not_found`: There is no such source or route."
      headers:
        Cache-Control:
          description: Always `no-store`.
          schema:
            type: string
        X-Content-Type-Options:
          $ref: "#/components/headers/X-Content-Type-Options"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    MethodNotAllowed:
      description: "- `method_not_allowed`: The route does not take this method."
      headers:
        Cache-Control:
          description: Always `no-store`.
          schema:
            type: string
        X-Content-Type-Options:
          $ref: "#/components/headers/X-Content-Type-Options"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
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
      headers:
        Cache-Control:
          description: Always `no-store`.
          schema:
            type: string
        X-Content-Type-Options:
          $ref: "#/components/headers/X-Content-Type-Options"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    PreconditionFailed:
      description: "- `precondition_failed`: The image's ETag is not among those in `If-Match`."
      headers:
        Cache-Control:
          description: Always `no-store`.
          schema:
            type: string
        X-Content-Type-Options:
          $ref: "#/components/headers/X-Content-Type-Options"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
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
      headers:
        Cache-Control:
          description: Always `no-store`.
          schema:
            type: string
        X-Content-Type-Options:
          $ref: "#/components/headers/X-Content-Type-Options"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    UnsupportedMediaType:
      description: "- `unknown_format`: The data is not in a known image format."
      headers:
        Cache-Control:
          description: Always `no-store`.
          schema:
            type: string
        X-Content-Type-Options:
          $ref: "#/components/headers/X-Content-Type-Options"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    UnprocessableEntity:
      description: |-
        - `damaged_image`: The file is damaged or cut short.
        - `unsupported_content`: The file is sound, but holds something that cannot be drawn.
        - `max_bytes_unreachable`: No quality fits in `maxBytes`.
      headers:
        Cache-Control:
          description: Always `no-store`.
          schema:
            type: string
        X-Content-Type-Options:
          $ref: "#/components/headers/X-Content-Type-Options"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    InternalServerError:
      description: "- `internal`: A fault in truesize. The log has the cause."
      headers:
        Cache-Control:
          description: Always `no-store`.
          schema:
            type: string
        X-Content-Type-Options:
          $ref: "#/components/headers/X-Content-Type-Options"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    BadGateway:
      description: |-
        - `source_failed`: The source server failed.
        - `cache_failed`: A purge could not reach the cache.
      headers:
        Cache-Control:
          description: Always `no-store`.
          schema:
            type: string
        X-Content-Type-Options:
          $ref: "#/components/headers/X-Content-Type-Options"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Problem"
    ServiceUnavailable:
      description: |-
        - `queue_full`: The service is busy. `Retry-After` says when to try again.
        - `not_ready`: The replica should not be sent requests. Only `/ready` says so.
        - `job_timeout`: The job ran past its time limit.
      headers:
        Cache-Control:
          description: Always `no-store`.
          schema:
            type: string
        X-Content-Type-Options:
          $ref: "#/components/headers/X-Content-Type-Options"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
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
      headers:
        Cache-Control:
          description: Always `no-store`.
          schema:
            type: string
        X-Content-Type-Options:
          $ref: "#/components/headers/X-Content-Type-Options"
        X-Request-Id:
          $ref: "#/components/headers/X-Request-Id"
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
            - source_denied
            - presets_only
            - not_found
            - method_not_allowed
            - request_timeout
            - precondition_failed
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
            - cache_failed
            - queue_full
            - not_ready
            - job_timeout
            - source_timeout
        detail:
          type: string
          description: The cause and the accepted values, for people.
