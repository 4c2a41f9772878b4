def get_assert(output, context):
    return output.endswith(".")


def is_even(output, context):
    return {"pass": int(output) % 2 == 0, "score": 0.5, "reason": "Checked the parity"}
