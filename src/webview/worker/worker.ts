// Holds the group and does all the work on it, so that the page never freezes, however large the group is.
import { messageOf } from '../../core/errors';
import type { TopicOffsets } from '../../core/model/model';
import { unpack } from '../../core/model/packed';
import { roundKey } from '../../core/model/round';
import { LoadedGroup } from '../views/loaded-group';
import { QUESTIONS, type WorkerRequest } from './questions';

let loadedGroup = new LoadedGroup({ groupId: null, state: null, rounds: [], events: [], notes: [] });
let offsets: TopicOffsets[] | undefined;

async function inflateAndUnpack<T>(deflated: Blob): Promise<T> {
  const stream = deflated.stream().pipeThrough(new DecompressionStream('deflate'));
  return unpack(new Uint8Array(await new Response(stream).arrayBuffer()));
}

// The page sends one request at a time, so two calls of this handler never overlap.
self.onmessage = async ({ data: request }: MessageEvent<WorkerRequest>) => {
  try {
    if (request.group) loadedGroup = new LoadedGroup(await inflateAndUnpack(request.group));
    if (request.offsets !== undefined) offsets = request.offsets ? await inflateAndUnpack(request.offsets) : undefined;
    loadedGroup.setOffsets(offsets);
    const { rounds } = loadedGroup.group;
    const round = rounds.find((each) => roundKey(each) === request.roundKey) ?? rounds.at(-1);
    const answer = QUESTIONS[request.question] as (...args: unknown[]) => unknown;
    self.postMessage({ value: answer(loadedGroup, round, ...request.args) });
  } catch (error) {
    self.postMessage({ failure: messageOf(error) });
  }
};
