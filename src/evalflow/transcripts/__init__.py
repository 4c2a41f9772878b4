"""Tool calls, documents, messages and usage, read from the shapes that vendors and apps use.

Every reader raises ValueError, with the cause on its first line and the fix on its second.
"""
