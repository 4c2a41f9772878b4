id: ollama:chat:llama3.2:1b
config: {temperature: 0.4}
