def call_api(prompt, options, context):
    words = len(prompt.split()) + options["config"]["extra"]
    return {"output": {"words": words, "text": context["vars"]["text"]}}
