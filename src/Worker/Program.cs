using StreamCal.Worker.Commands;
using StreamCal.Worker.Screen;

return await Cli.RunAsync(args, Terminal.OfProcess(), CancellationToken.None);
