// The browser's own speech input, where it has one. What it hears is only put in the box.

export function enableDictation(button, box, { listening, failed, ended }) {
  const Recognition = window.SpeechRecognition ?? window.webkitSpeechRecognition;
  if (!Recognition) return;
  let running;
  button.hidden = false;
  button.addEventListener("click", () => {
    if (running) return running.stop();
    const [before, { lang }] = [box.value.trim(), document.documentElement];
    running = Object.assign(new Recognition(), {
      lang: navigator.languages.find((tag) => tag.startsWith(`${lang}-`)) ?? `${lang}-US`,
      interimResults: true,
      onresult: ({ results }) =>
        (box.value = [before, ...[...results].map(([best]) => best.transcript.trim())].join(" ").trim()),
      onerror: ({ error }) => error !== "aborted" && failed(),
      onend() {
        running = null;
        button.setAttribute("aria-pressed", "false");
        ended();
      },
    });
    button.setAttribute("aria-pressed", "true");
    listening();
    running.start();
  });
}
