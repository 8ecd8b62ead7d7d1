using System.Runtime.InteropServices;
using System.Text;
using Betz.Cli;
using Betz.Cli.Output;
using Betz.Live.Web;
using Betz.Storage;

FileSizeLimit.FailWritesOnly();
SocketThreads.ConfigureProcess();
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

var streams = Streams.OfConsole();
if (FileSizeLimit.Objection() is { } objection)
{
    streams.Complain(objection);
    return Tool.BadInput;
}

using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Discard);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Discard);
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Discard);

return Tool.Run(args, streams);

// A signal ends the process; first the temporary file of any write under way goes. A server, whose later handler runs before
// this one, cancels the signal and finishes its writes.
static void Discard(PosixSignalContext signal)
{
    if (!signal.Cancel)
    {
        AtomicFile.DiscardUnfinished();
    }
}
