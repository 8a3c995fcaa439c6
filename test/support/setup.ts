import fc from 'fast-check';
// This file runs again for each test file, but what it imports runs once, and testers would pile up.
import './equality.ts';

fc.configureGlobal({ seed: 20_050_101, numRuns: 60 });
