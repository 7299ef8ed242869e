#!/usr/bin/env node
import { CommanderError } from 'commander';
import { messageOf, UserError } from '../core/errors';
import { createProgram } from './program';
import { complain } from './terminal';

// A reader such as `head` may leave before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? undefined : 2));

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
    if (error instanceof CommanderError) return;
    const advice =
      error instanceof UserError ? '' : ' This is a fault in rebalance-lens. Please report it with the input.';
    complain('error', messageOf(error) + advice);
  });
