using System.Runtime.InteropServices;

namespace Ips.Cli;

/// <summary>
/// Turns Ctrl-C into cancellation. Work that does not notice, such as a C# loop, ends with the process.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    private readonly CancellationTokenSource source = new();
    private readonly List<PosixSignalRegistration> registrations = [];
    private volatile bool finished;

    /// <summary>At a prompt the process is worth keeping, so it ends only at a second Ctrl-C.</summary>
    public Interrupt(Terminal terminal, bool isInteractive = false)
    {
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !(isInteractive && source.IsCancellationRequested);
            source.Cancel();
            new Thread(() => Insist(terminal, isInteractive)) { IsBackground = true }.Start();
        }

        registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop));
        if (OperatingSystem.IsWindows())
        {
            // This is Ctrl-Break, the only one of the two that a program can send to a single child.
            registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGQUIT, Stop));
        }
    }

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        finished = true;
        registrations.ForEach(registration => registration.Dispose());
        source.Dispose();
    }

    private void Insist(Terminal terminal, bool isInteractive)
    {
        Thread.Sleep(terminal.Patience);
        if (!finished)
        {
            terminal.Say(isInteractive ? "This has not stopped yet. Another Ctrl-C ends ips." : "Stopped.");
            if (!isInteractive)
            {
                Environment.Exit(Program.Interrupted);
            }
        }
    }
}
