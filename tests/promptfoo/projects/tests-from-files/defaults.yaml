assert: [{type: not-icontains, value: password}]
