using System.Runtime.InteropServices;

namespace Ips.Cli.Serving;

/// <summary>
/// Ends the work when nobody is left to read its answer. The end of the input cannot say so, since a caller may send
/// all its requests and then wait.
/// </summary>
internal static class ClientWatch
{
    private const int StandardOutput = 1;
    private const short CanWrite = 0x4;
    private const short BrokenOrHungUp = 0x8 | 0x10;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    /// <summary>Windows has no such call for a pipe, so there the work ends only with its request.</summary>
    public static CancellationToken Start(TimeSpan patience)
    {
        if (OperatingSystem.IsWindows())
        {
            return CancellationToken.None;
        }

        var source = new CancellationTokenSource();
        new Thread(() => Watch(source, patience)) { IsBackground = true }.Start();
        return source.Token;
    }

    private static void Watch(CancellationTokenSource source, TimeSpan patience)
    {
        var output = new Polled { Descriptor = StandardOutput, Asked = CanWrite };
        while (Poll(ref output, 1, 0) <= 0 || (output.Found & BrokenOrHungUp) == 0)
        {
            Thread.Sleep(Pause);
        }

        // Work that does not notice, such as a C# loop, ends with the process.
        source.Cancel();
        Thread.Sleep(patience);
        Environment.Exit(Program.Interrupted);
    }

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref Polled descriptors, nuint count, int milliseconds);

    [StructLayout(LayoutKind.Sequential)]
    private struct Polled
    {
        public int Descriptor;
        public short Asked;
        public short Found;
    }
}
