using System.CommandLine;

var root = new RootCommand("Keeps a classifier's prediction sets at their promised coverage, without labels.");
return await root.Parse(args).InvokeAsync();
