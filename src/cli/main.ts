import { messageOf } from '../base/errors.ts';
import { serve } from '../server.ts';

await serve(process.env).catch((error) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
