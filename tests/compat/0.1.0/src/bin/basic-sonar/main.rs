//! SONAR: FIND THE WRECKS ON A 9 BY 9 CHART
//! EACH PING TELLS HOW FAR AWAY THE NEAREST WRECK LIES

mod source_map;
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
