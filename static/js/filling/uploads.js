// Runs a file or photo field. It checks each file as it is chosen, shrinks large photos, and holds the files
// on the device until the form is sent.

const MAX_SIDE_PIXELS = 2048;
const SHRINK_ABOVE_BYTES = 400_000;

/**
 * Return a smaller JPEG of a photo, or the original if that fails or saves nothing. A browser draws a photo
 * upright, so the copy needs no orientation tag.
 */
async function shrunk(file) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(file) });
  try {
    await image.decode();
    const scale = Math.min(1, MAX_SIDE_PIXELS / Math.max(image.width, image.height));
    const canvas = Object.assign(document.createElement("canvas"), {
      width: image.width * scale,
      height: image.height * scale,
    });
    const context = canvas.getContext("2d");
    // JPEG has no transparency, so clear areas would otherwise turn black.
    context.fillStyle = "#fff";
    context.fillRect(0, 0, canvas.width, canvas.height);
    context.drawImage(image, 0, 0, canvas.width, canvas.height);
    const smaller = await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.85));
    return smaller.size < file.size
      ? new File([smaller], file.name.replace(/(\.\w+)?$/, ".jpg"), smaller)
      : file;
  } catch {
    return file; // The browser cannot decode it, as with HEIC outside Safari. The server converts it.
  } finally {
    URL.revokeObjectURL(image.src);
  }
}

/** Return a photo as it can wait on the device: shrunk if it is large, and copied from the camera's file. */
export async function prepared(photo) {
  const file = photo.size > SHRINK_ABOVE_BYTES ? await shrunk(photo) : photo;
  return new File([await file.arrayBuffer()], file.name, file);
}

export function start(box, { edited, refuse, work }) {
  const [list, count] = [box.querySelector("ul"), box.querySelector('[name$=".local"]')];
  const accepted = box.querySelector("[id][type=file]").accept.split(",");
  const filesByItem = new Map();

  function show(file) {
    const item = box.querySelector("template").content.firstElementChild.cloneNode(true);
    item.querySelector("span").textContent = file.name;
    const picture = item.querySelector("img");
    picture.onload = () => picture.removeAttribute("hidden");
    if (file.type.startsWith("image/")) picture.src = URL.createObjectURL(file);
    list.append(item);
    filesByItem.set(item, file);
    count.value = filesByItem.size;
  }

  async function add(chosen) {
    let problem;
    for (const original of chosen) {
      const isLargePicture = original.type.startsWith("image/") && original.size > SHRINK_ABOVE_BYTES;
      const file = isLargePicture && accepted.includes("image/jpeg") ? await shrunk(original) : original;
      if (list.children.length >= box.dataset.most) problem = box.dataset.tooMany;
      else if (file.type && !accepted.includes(file.type.replace("heif", "heic")))
        problem = box.dataset.wrongType;
      else if (file.size > box.dataset.bytes) problem = box.dataset.tooLarge;
      // Copy the bytes, since a phone may delete the camera's file before the form is sent.
      else show(new File([await file.arrayBuffer()], file.name, file));
    }
    edited();
    if (problem) refuse(problem);
  }

  box.addEventListener("change", ({ target }) => {
    work(add([...target.files]));
    target.value = "";
  });
  box.addEventListener("click", ({ target }) => {
    const item = target.closest("[data-remove-file]")?.closest("li");
    if (!item) return;
    item.remove();
    filesByItem.delete(item);
    count.value = filesByItem.size || "";
    box.querySelector("[id][type=file]").focus();
    edited();
  });
  return {
    files: () => [...filesByItem.values()],
    restore: (files) => filesByItem.size || files.forEach(show),
    copy: (drawing) => list.replaceChildren(...drawing.querySelector("ul").children),
  };
}
