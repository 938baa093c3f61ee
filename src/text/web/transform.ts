/** A transform that passes on what `convert` and `finish` give, unless it is empty. */
export function transform<Input, Output extends { length: number }>(
  convert: (chunk: Input) => Output,
  finish: () => Output,
): TransformStream<Input, Output> {
  const pass = (output: Output, controller: TransformStreamDefaultController<Output>): void => {
    if (output.length > 0) controller.enqueue(output);
  };
  return new TransformStream({
    transform: (chunk, controller) => pass(convert(chunk), controller),
    flush: (controller) => pass(finish(), controller),
  });
}
