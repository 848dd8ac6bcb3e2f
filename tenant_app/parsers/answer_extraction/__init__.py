"""Propose a form's answers from a message in everyday English or Spanish, by rules and with no model.

"The walk-in was at 44 around 2:30" can fill a temperature and a time. Start at `extractor.extract`. It is
pure Python, with no Flask and no database.

Three names recur. `said` is the `Utterance`, which is the message cut into words. A `slot` is a question with
the words that may refer to it. `sheet` is the `ExtractionState`, which collects the proposals. A rule claims
the words that it has used, so that later rules skip them.

Most patterns here run on folded text, which has no capitals or accents, and in which `~` may stand for
claimed characters.
"""
