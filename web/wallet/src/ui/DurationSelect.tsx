import { formatDuration } from "../words/format.js";
import { Select } from "./Form.js";

type Props = { label: string; name: string; choices: readonly number[]; defaultValue: number };

/** A choice among durations, each in seconds. */
export function DurationSelect({ choices, ...select }: Props) {
  return (
    <Select {...select}>
      {choices.map((seconds) => (
        <option key={seconds} value={seconds}>
          {formatDuration(seconds)}
        </option>
      ))}
    </Select>
  );
}
