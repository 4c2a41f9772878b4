def numbered(context):
    # What a function returns is a template too.
    return f"List {context['vars']['count']} facts on " + "{{topic}}"
