import type { Draft } from '../store/draft.js';

/** Writes the columns of a draft's new timeline, which is in `file`, and adds them to the draft. */
export async function timelineColumns(_draft: Draft, _file: string, _signal?: AbortSignal): Promise<void> {}
