import json


def top_marks(seen):
    """What a judge that likes everything replies, in the shape that the request asks for."""

    def best(schema):
        if "properties" in schema:
            return {name: best(part) for name, part in schema["properties"].items()}
        if "items" in schema:
            return [best(schema["items"])]
        return (
            max(schema["enum"])
            if "enum" in schema
            else {"string": "Fine.", "boolean": True}[schema["type"]]
        )

    return json.dumps(best(seen.body["response_format"]["json_schema"]["schema"]))
