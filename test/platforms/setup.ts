// Installs the Debian packages that the platform tests need, if they are missing.

import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { findOnPath } from '../runtimes/browser.ts';

const NEEDS = [
  [findOnPath('wine'), 'wine', 'wine64'],
  [findOnPath('tmux'), 'tmux'],
  [findOnPath('runsc'), 'runsc'],
  [findOnPath('qemu-s390x'), 'qemu-user'],
  [
    existsSync('/usr/s390x-linux-gnu/lib/libstdc++.so.6'),
    ...['libc6', 'libstdc++6', 'libatomic1'].map((name) => `${name}-s390x-cross`),
  ],
];

export default function setup() {
  const missing = NEEDS.flatMap(([present, ...packages]) => (present ? [] : packages));
  if (missing.length === 0) return;
  if (process.getuid?.() !== 0 || !findOnPath('apt-get')) {
    throw new Error(`install these Debian packages, or their like: ${missing.join(' ')}`);
  }
  const options = { stdio: ['ignore', 2, 2], env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
  execFileSync('apt-get', ['update', '-qq'], options);
  execFileSync('apt-get', ['install', '-y', '-qq', '--no-install-recommends', ...missing], options);
}
