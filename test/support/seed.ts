import fc from 'fast-check';

fc.configureGlobal({ seed: 20_050_101, numRuns: 60 });
