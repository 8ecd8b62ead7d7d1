using System.Runtime.InteropServices;
using System.Text;
using Betz.Cli;
using Betz.Cli.Output;
using Betz.Storage;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

// The signal still ends the process; first the temporary file of any write under way goes.
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => AtomicFile.DiscardUnfinished());
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => AtomicFile.DiscardUnfinished());
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, _ => AtomicFile.DiscardUnfinished());

return Tool.Run(args, new Streams(Console.Out, Console.Error, !Console.IsOutputRedirected, !Console.IsErrorRedirected));
