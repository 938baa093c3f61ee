import fc from 'fast-check';

fc.configureGlobal({ seed: 0x68617264, numRuns: 200 });
