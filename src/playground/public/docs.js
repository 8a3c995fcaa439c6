window.SwaggerUIBundle({
  url: new URL('openapi.yaml', document.baseURI).href,
  dom_id: '#viewer',
  deepLinking: true,
  displayRequestDuration: true,
  // By default the document's address is sent to a public validator.
  validatorUrl: null,
});
