// Runs the timing generator for one frame and a little more, and records its pins.
`timescale 1ns / 1ps

module testbench;
    reg clk = 0;
    wire xv1, xv2, xv3, xv4, xsg1, xsg2, xsub, h1, h2, rg, hd, vd;

    icx057ak_timing timing (
        clk, xv1, xv2, xv3, xv4, xsg1, xsg2, xsub, h1, h2, rg, hd, vd
    );

    always #8.811 clk = !clk;

    initial begin
        $dumpfile("pins.vcd");
        $dumpvars(0, xv1, xv2, xv3, xv4, xsg1, xsg2, xsub, h1, h2, rg, hd, vd);
        #41_000_000 $finish;
    end
endmodule
