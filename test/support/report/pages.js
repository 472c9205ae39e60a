import path from "node:path";
import { compareWithPins } from "../cases/pins.js";
import { replaceFileAsync } from "./files.js";
import { frontPage } from "./frontPage.js";
import { slugOf } from "./markdown.js";
import { topicPage } from "./topicPage.js";
import { groupByTopic } from "./topics.js";

/** Writes `<folder>.md`, and a page in the folder for each topic, from catalog entries with their records. */
export async function writePagesAsync(folder, recorded) {
  const fullPath = path.resolve(folder);
  const folderName = encodeURIComponent(path.basename(fullPath));
  const entries = recorded.map((entry) => ({
    ...entry,
    ...(entry.record ? compareWithPins(entry.record, entry.pins) : { outcome: "not run" }),
  }));
  const topics = groupByTopic(entries).map((group) => {
    const file = `${slugOf(group.topic)}.md`;
    return { ...group, file, page: `${folderName}/${file}` };
  });
  for (const topic of topics)
    await replaceFileAsync(path.join(fullPath, topic.file), topicPage(topic, `../${folderName}.md`));
  await replaceFileAsync(`${fullPath}.md`, frontPage(topics, `${folderName}/`));
}
