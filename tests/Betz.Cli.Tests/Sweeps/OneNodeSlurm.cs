using System.Diagnostics;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace Betz.Cli.Tests.Sweeps;

/// <summary>A real Slurm on loopback, with its own configuration, key, socket and ports, and a MaxArraySize of 3.</summary>
internal sealed class OneNodeSlurm : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly Stack<Process> daemons = new();

    private string Setting => $"SLURM_CONF={folder["slurm.conf"]}";

    public void Start()
    {
        var (root, user, ports) = (folder.Root, Environment.UserName, FreePorts());
        File.WriteAllText(folder["cgroup.conf"], "CgroupPlugin=cgroup/v1\n");
        File.WriteAllText(folder["slurm.conf"], $"""
            ClusterName=test
            SlurmctldHost=localhost(127.0.0.1)
            SlurmctldPort={ports[0]}
            SlurmdPort={ports[1]}
            CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
            SlurmUser={user}
            SlurmdUser={user}
            AuthInfo=socket={root}/munge.socket
            StateSaveLocation={root}
            SlurmdSpoolDir={root}/spool
            SlurmctldPidFile={root}/slurmctld.pid
            SlurmdPidFile={root}/slurmd.pid
            SlurmctldLogFile={root}/slurmctld.log
            SlurmdLogFile={root}/slurmd.log
            MailProg=/bin/true
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU_Memory
            SchedulerParameters=batch_sched_delay=0,sched_interval=1
            SlurmdParameters=config_overrides
            MessageTimeout=60
            ReturnToService=2
            MaxArraySize=3
            NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
            PartitionName=short Nodes=node State=UP Default=YES

            """);
        Assert.Equal(0, Run("/usr/sbin/mungekey", "--create", $"--keyfile={root}/munge.key").ExitCode);
        Launch(
            "/usr/sbin/munged", "--foreground", $"--key-file={root}/munge.key", $"--socket={root}/munge.socket", "--force",
            $"--pid-file={root}/munge.pid", $"--seed-file={root}/munge.seed", "--origin=127.0.0.1");
        Await(() => File.Exists(folder["munge.socket"]));
        Launch("/usr/sbin/slurmctld", "-D");
        Await(() => Listeners(ports[0]).Count > 0);
        Launch("/usr/sbin/slurmd", "-D", "-N", "node");
        Await(() => Run("sinfo", "--noheader", "--format=%t").Output.Trim() == "idle");
        Assert.All(ports.SelectMany(Listeners), listener => Assert.True(IPAddress.IsLoopback(listener.Address)));
    }

    /// <summary>Runs a program that talks to this cluster. The time limit keeps a stuck queue from hanging the tests.</summary>
    public Outcome Run(params string[] command) => ChildProcess.Run("env", [Setting, "timeout", "120", .. command]);

    public void Dispose()
    {
        foreach (var daemon in daemons)
        {
            daemon.Kill(entireProcessTree: true);
            daemon.WaitForExit();
            daemon.Dispose();
        }

        folder.Dispose();
    }

    private static List<IPEndPoint> Listeners(int port) =>
        [.. IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Where(listener => listener.Port == port)];

    private static int[] FreePorts()
    {
        using TcpListener first = new(IPAddress.Loopback, 0), second = new(IPAddress.Loopback, 0);
        first.Start();
        second.Start();
        return [((IPEndPoint)first.LocalEndpoint).Port, ((IPEndPoint)second.LocalEndpoint).Port];
    }

    private void Launch(params string[] command)
    {
        daemons.Push(ChildProcess.Start("env", [Setting, .. command]));
        daemons.Peek().BeginOutputReadLine();
        daemons.Peek().BeginErrorReadLine();
    }

    private void Await(Func<bool> ready)
    {
        for (var clock = Stopwatch.StartNew(); !ready(); Thread.Sleep(200))
        {
            if (clock.Elapsed.TotalSeconds > 60 || daemons.Any(daemon => daemon.HasExited))
            {
                var logs = Directory.GetFiles(folder.Root, "*.log").Select(File.ReadAllText);
                Assert.Fail($"Slurm did not start.\n{string.Concat(logs)}");
            }
        }
    }
}
