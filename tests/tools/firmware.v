// Sends the CXD2492R a shutter word with SHD = 299, among signals that are none of its business.
`timescale 1ns / 1ps
module port (output reg sen, output reg sck, output reg ssi);
    reg [47:0] word = 48'h0000_12B0_0181;
    integer i;
    initial begin
        sen = 1;
        #1000 {sck, ssi} = 2'b10;
        #5_000_000 sen = 0;
        for (i = 0; i < 48; i = i + 1) begin
            #100.5 {sck, ssi} = {1'b0, word[i]};
            #100 sck = 1;
        end
        #100 sen = 1;
    end
endmodule

module firmware;
    wire [2:0] bus;
    real volts = 0.0;
    port spi (.sen(bus[2]), .sck(bus[1]), .ssi(bus[0]));
    initial begin
        $dumpfile("firmware.vcd");
        $dumpvars;
        #2000 volts = 3.3;
        #6_000_000 $finish;
    end
endmodule
