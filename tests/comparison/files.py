"""The command on generated files."""

import chigof
from generated_files import generate, run_command

from .call import Call


def result_for(file):
    record, err = run_command(file.content, file.arguments)
    if record is None:
        raise chigof.GofError(err)
    # These are sentences, whose wording may change.
    del record["reading"]["guesses"]
    record["reading"]["left_out"] = dict(sorted(record["reading"]["left_out"].items()))
    return record


def calls_on_files(number):
    for file in generate(number, seed="comparison"):
        facts = {"arguments": file.arguments, "answer": file.answer, "start": file.content[:150]}
        yield Call(f"the command on {file.kind}", lambda file=file: result_for(file), facts)
