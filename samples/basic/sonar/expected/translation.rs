//! SONAR: FIND THE WRECKS ON A 9 BY 9 CHART
//! EACH PING TELLS HOW FAR AWAY THE NEAREST WRECK LIES

// `mod source_map` is below.
use rekindle_runtime::basic::{
    Host, Matrix, Real, Result, System, Terminal, Text, abs, floor, max, real, ups,
};

#[derive(Default)]
pub struct Sonar {
    terminal: Terminal,
    system: System,
    b: i32,
    d: Real,
    n: Real,
    p: i32,
    x: Real,
    y: Real,
    c: Matrix<9, 9>,
    w: Matrix<3, 2, i32>,
    m_text: Text<3>,
}

impl Sonar {
    pub fn new(host: &Host) -> Self {
        Self {
            terminal: Terminal::new(host),
            system: System::new(host),
            ..Self::default()
        }
    }

    pub fn run(&mut self) -> Result<()> {
        let _session = self.terminal.session();
        let mut a_text = Text::<3>::new();
        self.m_text.set(".O*");
        self.terminal.print("CHART NUMBER")?;
        self.n = self.terminal.input_number()?;
        self.n = self.system.rnd(-abs(self.n) - 1);
        // SINK THREE WRECKS
        loop {
            self.c.set_zeros();
            for k in 1..=3 {
                self.w[(k, 1)] = floor(self.system.rnd(0) * 9) + 1;
                self.w[(k, 2)] = floor(self.system.rnd(0) * 9) + 1;
            }
            let mut l = real(3);
            'line_360: {
                for p in 1..=15 {
                    self.p = p;
                    loop {
                        self.terminal.put("PING").put(p).print("EAST, NORTH")?;
                        self.terminal.ask().take(&mut self.x).last(&mut self.y)?;
                        if (1..=9).contains(&self.x) && (1..=9).contains(&self.y) {
                            break;
                        }
                        self.terminal.print_line("THE CHART RUNS FROM 1 TO 9.")?;
                    }
                    self.sub_500();
                    if self.d == 0 {
                        self.terminal.print_line("A WRECK! THE DIVERS GO DOWN.")?;
                        self.c[(self.x, self.y)] = real(2);
                        self.w[(self.b, 1)] = 99;
                        l -= 1;
                        if l == 0 {
                            self.terminal.put("ALL FOUND IN").put(self.p).print_line("PINGS.")?;
                            break 'line_360;
                        }
                    } else {
                        self.terminal.put("ECHO AT").put(self.d).print_line("CABLES.")?;
                        self.c[(self.x, self.y)] = max(self.c[(self.x, self.y)], 1);
                    }
                }
                self.terminal.put("THE BATTERY IS FLAT, WITH").put(l).print_line("STILL TO FIND.")?;
            }
            self.sub_600()?;
            self.terminal.print("ANOTHER CHART")?;
            self.terminal.input(&mut a_text)?;
            if ups(a_text.part(1, 1)) != "Y" {
                return Ok(());
            }
        }
    }

    /// D=THE DISTANCE TO THE NEAREST WRECK, AND B=ITS NUMBER
    fn sub_500(&mut self) {
        self.d = self.fn_d(real(1));
        self.b = 1;
        for j in 2..=3 {
            if self.fn_d(real(j)) < self.d {
                self.d = self.fn_d(real(j));
                self.b = j;
            }
        }
    }

    /// DRAW THE CHART
    fn sub_600(&mut self) -> Result<()> {
        for r in (1..=9).rev() {
            self.terminal.using("#,D,X").print_line(r)?;
            for e in 1..=9 {
                self.terminal.put(" ")
                    .print(self.m_text.part(self.c[(e, r)] + 1, self.c[(e, r)] + 1))?;
            }
            self.terminal.end_line()?;
        }
        self.terminal.output().tab(3).print_line("1 2 3 4 5 6 7 8 9")
    }

    fn fn_d(&self, k: Real) -> Real {
        abs(self.w[(k, 1)] - self.x) + abs(self.w[(k, 2)] - self.y)
    }
}

fn main() -> std::process::ExitCode {
    rekindle_runtime::main(&source_map::MAP, |host| Sonar::new(host).run())
}

mod source_map {
//! Where each line of Rust came from, for the messages of run-time faults.
//! Edits that move lines make it stale; emptying the lists then loses only those places.

use rekindle_runtime::SourceMap;

pub static MAP: SourceMap = SourceMap::new(
    &["sonar.bas"],
    &[
        ("main.rs", "
            36:0=0:5:50 37:0=0:6:60 38:0=0:7:70 39:0=0:8:80 42:0=0:10:100 43:0=0:11:110
            44:0=0:12:120 45:0=0:13:130 47:0=0:15:150 49:0=0:16:160 52:0=0:17:170 53:0=0:18:180
            54:0=0:19:190 57:0=0:20:200 59:0=0:22:220 60:0=0:23:230 61:0=0:27:270 62:0=0:28:280
            63:0=0:29:290 64:0=0:30:300 65:0=0:31:310 66:0=0:35:350 70:0=0:24:240 71:0=0:25:250
            74:0=0:33:330 76:0=0:36:360 77:0=0:37:370 78:0=0:38:380 79:0=0:39:390 84:0=
            87:0=0:42:510 88:0=0:43:520 89:0=0:44:530 90:0=0:45:540 91:0=0:46:550 92:0=0:47:560
            96:0= 99:0=0:51:610 100:0=0:52:620 101:0=0:53:630 102:0=0:54:640 105:0=0:56:660
            107:0=0:58:680 109:0= 111:0=0:4:40 114:0="),
    ],
);
}
