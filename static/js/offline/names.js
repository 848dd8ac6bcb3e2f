// Runs the shared tablet's list of names. It marks who has a submission waiting on the device, and reloads
// the offline copy of the page when the network is back.
import * as store from "./store.js";
import { currentSession } from "./upload.js";

const waiting = (await store.all()).filter((entry) => entry.state !== "draft").map((entry) => entry.user);
for (const name of document.querySelectorAll("[data-user]")) {
  name.querySelector(".badge").hidden = !waiting.includes(name.dataset.user);
}

if (!document.getElementById("no-connection").hidden) {
  setInterval(async () => (await currentSession()) && location.reload(), 3000);
}
